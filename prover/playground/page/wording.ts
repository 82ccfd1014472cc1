// Makes text from the libraries and from files fit for the page.

/** The libraries' advice names the programs' flags. The page has fields and buttons instead. */
const FLAGS: [RegExp, string][] = [
  [/--start asks about another/g, "set the start term in the other tab to ask about another"],
  [/`--start /g, "the start term `"],
  [/(?<=^|[\s`(])--start\b/g, "the start term"],
  [/(?<=^|[\s`(])--strategy\b/g, "the strategy"],
];

export function withoutFlags(text: string): string {
  return FLAGS.reduce((result, [flag, words]) => result.replace(flag, words), text);
}

/** Escapes control, invisible and bidirectional characters, so that a name has one reading. */
export function oneLine(name: string): string {
  return name.replace(
    /(?! )[\p{Cc}\p{Cf}\p{Z}\p{Default_Ignorable_Code_Point}]/gu,
    (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
}
