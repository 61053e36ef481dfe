/** The text that follows the flags in a command's help: its examples, then paragraphs of notes. */
export function afterFlags(examples: string[], ...notes: string[]): ['after', string] {
  const heading = examples.length > 1 ? 'Examples:' : 'Example:'
  const listed = [heading, ...examples.map((example) => `  ${example}`)].join('\n')
  return ['after', `\n${[listed, ...notes].join('\n\n')}`]
}
