// undici's own SOCKS agent is experimental, and warns of that.

import { unescape } from 'node:querystring'

import { SocksClient } from 'socks'
import { Agent, buildConnector } from 'undici'

const DEFAULT_PORT = 1080

/** The proxy resolves the host's name. */
export function socksAgent(
  { protocol, hostname, port, username, password }: URL,
  timeout: number,
): Agent {
  const bare = (host: string): string => host.replace(/^\[|\]$/g, '')
  const proxy = {
    type: protocol.includes('4') ? (4 as const) : (5 as const),
    host: bare(hostname),
    port: Number(port || DEFAULT_PORT),
    ...(username && { userId: unescape(username), password: unescape(password) }),
  }
  const secure = buildConnector({})
  const connect: buildConnector.connector = (target, done) => {
    const isSecure = target.protocol === 'https:'
    const destination = {
      host: bare(target.hostname),
      port: Number(target.port || (isSecure ? 443 : 80)),
    }
    const client = new SocksClient({ command: 'connect', proxy, destination, timeout })
    client.once('established', ({ socket }) =>
      isSecure ? secure({ ...target, httpSocket: socket }, done) : done(null, socket),
    )
    // Its own error holds the password.
    client.once('error', ({ message }) => done(new Error(`the SOCKS proxy: ${message}`), null))
    client.connect()
  }
  return new Agent({ connect })
}
