// Scans whose only text is a stamp. The web page uses this too, so it needs nothing of Node.

const MAX_CHARACTERS = 2000
const MIN_BYTES_PER_CHARACTER = 500

export const STAMP_WARNING =
  'the PDF has so little text that it may be a scan with only a stamp as its text, so only its bytes are compared'

interface Coded {
  mediatype: string
  filesize: number
  characters?: number
  units?: string[]
}

/** All scans with one stamp have the same Text-Code, whatever their pages show. */
export function isStamped({ mediatype, filesize, characters = 0 }: Coded): boolean {
  return (
    mediatype === 'application/pdf' &&
    characters > 0 &&
    characters < MAX_CHARACTERS &&
    filesize > MIN_BYTES_PER_CHARACTER * characters
  )
}

/** The units by which copies are found. The Content unit comes before those of Data and Instance. */
export function tellingUnits(coded: Coded): string[] {
  const { units = [] } = coded
  return isStamped(coded) ? units.toSpliced(-3, 1) : units
}
