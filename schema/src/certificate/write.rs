//! Writes a certificate: one line for each term, the same bytes for the same certificate.

use std::fmt::{self, Display, Formatter};

use quick_xml::escape::partial_escape;

use super::{Argument, Balance, Certificate, Kind, Mark, Node, Step, Tower, VERSION};
use crate::{Position, Rule, Substitution, Term};

pub fn write(certificate: &Certificate) -> String {
    Xml(certificate).to_string()
}

/// Displays its content as XML.
struct Xml<'a, T: ?Sized>(&'a T);

impl Display for Xml<'_, Certificate> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Certificate {
            claim,
            strategy,
            rules,
            argument,
            kinds,
        } = self.0;
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, r#"<certificate version="{VERSION}">"#)?;
        writeln!(out, "  <claim>{}</claim>", claim.keyword())?;
        writeln!(out, "  <strategy>{strategy}</strategy>")?;
        writeln!(out, "  <rules>")?;
        rules.iter().try_for_each(|rule| Xml(rule).fmt(out))?;
        writeln!(out, "  </rules>\n  <proof>")?;
        write!(out, "    <{}{}", argument.keyword(), Xml(argument))?;
        for (index, kind) in kinds.iter().enumerate() {
            write_kind(out, argument, index, kind)?;
        }
        writeln!(
            out,
            "    </{}>\n  </proof>\n</certificate>",
            argument.keyword()
        )
    }
}

/// The rest of the proof rule's opening tag, and what it holds before the kinds.
impl Display for Xml<'_, Argument> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Argument::Drift { nesting } => writeln!(out, r#" nesting="{}">"#, nesting.keyword()),
            Argument::NormalArguments { start } => writeln!(out, r#" start="{start}">"#),
            Argument::TwoCounters { moments } => {
                let [first, second, product] = &**moments;
                writeln!(
                    out,
                    r#" firstSum="{first}" secondSum="{second}" productSum="{product}">"#
                )
            }
            Argument::Closing { base, closing } => {
                writeln!(out, ">\n      <base>{}</base>", Xml(base))?;
                writeln!(out, "      <closing>{}</closing>", Xml(closing))
            }
            Argument::ContextPumping(Tower {
                context,
                hole,
                base,
                height,
            }) => {
                writeln!(out, r#" hole="{}" height="{height}">"#, Xml(hole))?;
                writeln!(out, "      <context>{}</context>", Xml(context))?;
                writeln!(out, "      <base>{}</base>", Xml(base))
            }
            Argument::Duplication { .. } | Argument::Growth => writeln!(out, ">"),
            Argument::Exponential { base, .. } => writeln!(out, r#" base="{base}">"#),
        }
    }
}

impl Display for Xml<'_, Rule> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "    <rule>\n      <lhs>{}</lhs>", Xml(&self.0.lhs))?;
        for outcome in &self.0.outcomes {
            let (probability, term) = (&outcome.probability, Xml(&outcome.term));
            writeln!(
                out,
                r#"      <outcome probability="{probability}">{term}</outcome>"#
            )?;
        }
        writeln!(out, "    </rule>")
    }
}

fn write_kind(
    out: &mut Formatter<'_>,
    argument: &Argument,
    index: usize,
    kind: &Kind,
) -> fmt::Result {
    let Kind {
        weight,
        sum,
        pumps,
        nodes,
    } = kind;
    write!(out, "      <kind")?;
    if argument.weighs_kinds() {
        write!(out, r#" weight="{weight}" sum="{sum}""#)?;
    }
    if let Argument::Exponential { pays, .. } = argument {
        write!(
            out,
            r#" role="{}""#,
            if pays.get(index) == Some(&true) {
                "pay"
            } else {
                "generate"
            }
        )?;
    }
    writeln!(out, ">")?;
    if let Argument::Duplication { weights } = argument {
        for (variable, Balance { weight, sum }) in weights.get(index).into_iter().flatten() {
            write!(
                out,
                r#"        <variableWeight weight="{weight}" sum="{sum}">"#
            )?;
            writeln!(
                out,
                "<variable>{}</variable></variableWeight>",
                Xml(&**variable)
            )?;
        }
    }
    for pump in pumps {
        writeln!(out, "        <pump>{}</pump>", Xml(pump))?;
    }
    nodes.iter().try_for_each(|node| Xml(node).fmt(out))?;
    writeln!(out, "      </kind>")
}

impl Display for Xml<'_, Node> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Node {
            parent,
            probability,
            term,
            step,
            marks,
        } = self.0;
        write!(out, "        <node")?;
        if let Some(parent) = parent {
            write!(out, r#" parent="{}""#, parent + 1)?;
        }
        writeln!(out, r#" probability="{probability}">"#)?;
        writeln!(out, "          {}", Xml(term))?;
        step.iter()
            .try_for_each(|step| writeln!(out, "          {}", Xml(step)))?;
        marks.iter().try_for_each(|mark| Xml(mark).fmt(out))?;
        writeln!(out, "        </node>")
    }
}

impl Display for Xml<'_, Step> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Step {
            rule,
            position,
            extra,
        } = self.0;
        write!(
            out,
            r#"<rewriteStep rule="{}" position="{}""#,
            rule + 1,
            Xml(position)
        )?;
        if extra.is_empty() {
            return write!(out, "/>");
        }
        write!(
            out,
            "><substitution>{}</substitution></rewriteStep>",
            Xml(extra)
        )
    }
}

impl Display for Xml<'_, Mark> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Mark {
            position,
            target,
            counter,
            substitution,
            pumping,
            closing,
        } = self.0;
        let (name, numbers) = counter.spelling();
        write!(
            out,
            r#"          <{name} position="{}" kind="{}""#,
            Xml(position),
            target + 1
        )?;
        numbers
            .iter()
            .try_for_each(|(name, number)| write!(out, r#" {name}="{number}""#))?;
        writeln!(
            out,
            ">\n            <substitution>{}</substitution>",
            Xml(substitution)
        )?;
        for (element, derivations) in [("pumpDerivation", pumping), ("closingDerivation", closing)]
        {
            for (variable, steps) in derivations {
                write!(
                    out,
                    "            <{element}><variable>{}</variable>",
                    Xml(&**variable)
                )?;
                steps.iter().try_for_each(|step| Xml(step).fmt(out))?;
                writeln!(out, "</{element}>")?;
            }
        }
        writeln!(out, "          </{name}>")
    }
}

impl Display for Xml<'_, Position> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let steps: Vec<String> = self.0.0.iter().map(|step| (step + 1).to_string()).collect();
        out.write_str(&steps.join(" "))
    }
}

impl Display for Xml<'_, Substitution> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(variable, term)| {
            let (variable, term) = (Xml(&**variable), Xml(term));
            write!(
                out,
                "<substEntry><variable>{variable}</variable>{term}</substEntry>"
            )
        })
    }
}

impl Display for Xml<'_, Term> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let name = Xml(&**self.0.name());
        if self.0.is_var() {
            return write!(out, "<var>{name}</var>");
        }
        write!(out, "<funapp><name>{name}</name>")?;
        self.0.args().iter().try_for_each(|arg| Xml(arg).fmt(out))?;
        out.write_str("</funapp>")
    }
}

impl Display for Xml<'_, str> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let escaped = partial_escape(self.0);
        // As references, these survive a change of line ends or indentation.
        if escaped.contains(['\t', '\n', '\r']) {
            let escaped = escaped.replace('\t', "&#9;").replace('\n', "&#10;");
            return out.write_str(&escaped.replace('\r', "&#13;"));
        }
        out.write_str(&escaped)
    }
}
