import { InvalidArgumentError } from 'commander'

/** A parser of a flag's value. */
export function integerFrom(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\s*\+?\d+\s*$/.test(text) && Number(text) >= min && Number(text) <= max)
      return Number(text)
    throw new InvalidArgumentError(
      `It must be a whole number from ${min}${max < Infinity ? ` to ${max}` : ''}.`,
    )
  }
}

/** For a flag that may be repeated. */
export function gather(value: string, earlier: string[] = []): string[] {
  return [...earlier, value]
}
