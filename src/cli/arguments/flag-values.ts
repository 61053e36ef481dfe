import { InvalidArgumentError } from 'commander'

/** A parser of a flag's value. */
export function integerFrom(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\s*\+?\d+\s*$/.test(text) && Number(text) >= min && Number(text) <= max)
      return Number(text)
    throw new InvalidArgumentError(
      `It must be a whole number ${max < Infinity ? `from ${min} to ${max}` : `of at least ${min}`}.`,
    )
  }
}

/** A decimal comma is taken too, and a percentage. */
export function share(text: string): number {
  const [, number, percent] = /^\s*(\d+(?:[.,]\d*)?|[.,]\d+)\s*(%?)\s*$/.exec(text) ?? []
  if (number !== undefined) return Number(number.replace(',', '.')) / (percent ? 100 : 1)
  throw new InvalidArgumentError('It must be a number such as 0.9, or a percentage such as 90%.')
}

/** For a flag that may be repeated. */
export function gather(value: string, earlier: string[] = []): string[] {
  return [...earlier, value]
}
