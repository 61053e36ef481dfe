import { toUtf8 } from './text-file.js'

/** Each block of PEM text as people save or paste it, in the strict form. Other text is passed over. */
export function pemBlocks(text: string | Uint8Array): { label: string; pem: string }[] {
  const whole = toUtf8(Buffer.from(text)).toString().replaceAll('\\n', '\n')
  return whole
    .split('-----BEGIN ')
    .slice(1)
    .flatMap((part) => {
      const [, label, body] = /^([A-Z\d ]+)-----(.*?)-----END \1-----/s.exec(part) ?? []
      if (label === undefined || body === undefined) return []
      const lines = body.split(/[\r\n]+/).map((line) => line.trim())
      // An encrypted key of the old kind has headers, and a blank line after them.
      const headers = lines
        .filter((line) => line.includes(':'))
        .map((line) => `${line}\n`)
        .join('')
      const digits = lines
        .filter((line) => !line.includes(':'))
        .join('')
        .replace(/\s/g, '')
      return {
        label,
        pem: `-----BEGIN ${label}-----\n${headers && `${headers}\n`}${digits.replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`,
      }
    })
}
