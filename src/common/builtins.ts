// Modules that take milliseconds to load, and so are loaded on first use.

export function nodeCrypto(): typeof import('node:crypto') {
  return process.getBuiltinModule('node:crypto')
}

export function nodeStream(): typeof import('node:stream') {
  return process.getBuiltinModule('node:stream')
}

export function sha256(data: Uint8Array | string): Buffer {
  return nodeCrypto().createHash('sha256').update(data).digest()
}
