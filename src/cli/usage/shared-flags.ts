import { Option } from 'commander'

import { gather } from '../arguments/flag-values.js'

export const FORCE = [
  '--force',
  'overwrite a timestamped output file without first copying it to <name>.kept-1',
] as const

export const PROXY = [
  '--proxy <url>',
  'connect through this HTTP or SOCKS proxy (default: the variable https_proxy, http_proxy or all_proxy)',
] as const

export const TSA = [
  '--tsa <url>',
  'get a timestamp from the timestamp authority at this URL; repeat the flag to name others, which are tried in order if it fails',
  gather,
] as const

export const ENCRYPT = [
  '--encrypt',
  'protect the key with a passphrase, which is read from ISCC_KIT_PASSPHRASE or asked for',
] as const

export function passwordOption(): Option {
  return new Option('--password <text>', 'the password that opens encrypted PDFs').env(
    'ISCC_KIT_PDF_PASSWORD',
  )
}
