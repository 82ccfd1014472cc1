//! Writes a certificate: one line for each term, the same bytes for the same certificate.

use std::fmt::{self, Display, Formatter};

use quick_xml::escape::partial_escape;

use super::{Argument, Certificate, Counter, Kind, Mark, Node, Step, VERSION};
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
        let (name, attributes) = match argument {
            Argument::Drift { nesting } => {
                ("drift", format!(r#" nesting="{}""#, nesting.keyword()))
            }
        };
        writeln!(out, "    <{name}{attributes}>")?;
        kinds.iter().try_for_each(|kind| Xml(kind).fmt(out))?;
        writeln!(out, "    </{name}>\n  </proof>\n</certificate>")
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

impl Display for Xml<'_, Kind> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Kind {
            weight,
            sum,
            pumps,
            nodes,
        } = self.0;
        writeln!(out, r#"      <kind weight="{weight}" sum="{sum}">"#)?;
        for pump in pumps {
            writeln!(out, "        <pump>{}</pump>", Xml(pump))?;
        }
        nodes.iter().try_for_each(|node| Xml(node).fmt(out))?;
        writeln!(out, "      </kind>")
    }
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
        } = self.0;
        let (name, attribute) = match counter {
            Counter::Fixed(counter) => ("fixedMark", format!(r#"counter="{counter}""#)),
            Counter::Carried(shift) => ("carriedMark", format!(r#"shift="{shift}""#)),
        };
        let (position, kind) = (Xml(position), target + 1);
        writeln!(
            out,
            r#"          <{name} position="{position}" kind="{kind}" {attribute}>"#
        )?;
        writeln!(
            out,
            "            <substitution>{}</substitution>",
            Xml(substitution)
        )?;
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
