// What an `opensearch+http(s)://` URI says.

import { readFileSync } from 'node:fs'

import { invalid, quote } from '../../common/errors.js'
import { pemBlocks } from '../../common/pem.js'

export interface Address {
  /** Without credentials. */
  nodes: string[]
  auth: { username: string; password: string } | undefined
  /** The AWS region for which requests are signed. */
  sigv4: string | undefined
  /** The certificates to trust, in PEM. */
  ca: Buffer | undefined
  /** Of the names of its OpenSearch indexes. */
  prefix: string
  /** Of a new index. */
  shards: number
  /** Undefined leaves them to the cluster. */
  replicas: number | undefined
  /** Of 256 bits, the most that may differ in a match that a search must find. Undefined for all. */
  probe: number | undefined
}

const PARAMETERS = {
  nodes: [
    /^([\w.-]+|\[[\da-f:]+\])(:\d+)?(,([\w.-]+|\[[\da-f:]+\])(:\d+)?)*$/i,
    'a comma-separated list of hosts with their ports',
  ],
  ca: [/./, 'the path of a PEM file'],
  sigv4: [/^[a-z]+(-[a-z]+)+-\d+$/, 'an AWS region, such as eu-central-1'],
  prefix: [/^[a-z][a-z0-9_]{0,63}$/, 'lower-case letters, digits and _, starting with a letter'],
  shards: [/^[1-9]\d{0,2}$/, 'from 1 to 999'],
  replicas: [/^\d{1,2}$/, 'from 0 to 99'],
  probe: [/^(1[5-9]|[23]\d|4[0-7])$/, 'a number of bits from 15 to 47, such as 31'],
} as const

export function addressOf(url: URL): Address {
  for (const [name, value] of url.searchParams) {
    if (!Object.hasOwn(PARAMETERS, name)) {
      throw invalid(
        `a cluster's URI has no parameter ${quote(name)}; its parameters are ${Object.keys(PARAMETERS).join(', ')}`,
      )
    }
    const [form, rule] = PARAMETERS[name as keyof typeof PARAMETERS]
    if (!form.test(value)) throw invalid(`in a cluster's URI, ${name} must be ${rule}`)
  }
  const {
    nodes,
    ca,
    sigv4,
    prefix = 'iscc',
    shards = 1,
    replicas,
    probe,
  } = Object.fromEntries(url.searchParams)
  if (ca && url.protocol !== 'https:')
    throw invalid('the parameter ca needs a URI that begins with opensearch+https')
  if (sigv4 && (url.username || url.password))
    throw invalid("a cluster's URI takes sigv4 or a user and a password, but not both")
  const { unescape } = process.getBuiltinModule('node:querystring')
  const hosts = [url.host, ...(nodes?.split(',') ?? [])]
  return {
    nodes: hosts.map((host) => `${url.protocol}//${host}${url.pathname.replace(/\/+$/, '')}`),
    auth: url.username
      ? { username: unescape(url.username), password: unescape(url.password) }
      : undefined,
    sigv4,
    ca: ca ? certificatesIn(ca) : undefined,
    prefix,
    shards: Number(shards),
    replicas: replicas ? Number(replicas) : undefined,
    probe: probe ? Number(probe) : undefined,
  }
}

function certificatesIn(path: string): Buffer {
  const certificates = pemBlocks(readFileSync(path)).filter(({ label }) => label === 'CERTIFICATE')
  if (certificates.length === 0)
    throw invalid(`${quote(path)} contains no certificate in PEM format`)
  return Buffer.from(certificates.map(({ pem }) => pem).join(''))
}
