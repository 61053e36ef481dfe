// A server on loopback has no key by default, so it must not serve a web page of another site that
// runs in its user's browser, be it through a form or through a name that resolves to 127.0.0.1.

import type { FastifyInstance } from 'fastify'

import { HttpError } from './errors.js'

export function isLoopback(host: string): boolean {
  return /^((.+\.)?localhost\.?|\[?::1\]?|(::ffff:)?127(\.\d+){1,3})$/i.test(host)
}

export function refuseForeignPages(
  app: FastifyInstance,
  hosts?: string[],
  origins?: string[],
): void {
  const nameOf = (host: string): string => host.replace(/:\d+$/, '').toLowerCase()
  const names = hosts?.map(nameOf) ?? []
  app.addHook('onRequest', ({ headers: { host = 'localhost', origin } }, _, done) => {
    if (!isLoopback(nameOf(host)) && !names.includes(nameOf(host))) {
      return done(
        new HttpError(
          403,
          `This Host is not allowed${hosts ? ': add it to ISCC_SEARCH_ALLOWED_HOSTS' : ''}`,
        ),
      )
    }
    const site = origin?.replace(/^https?:\/\//, '') ?? host
    const isOwn = site === host || names.includes(nameOf(site))
    if (isOwn || origins?.includes('*') || origins?.includes(origin ?? '')) return done()
    done(
      new HttpError(
        403,
        `This Origin is not allowed${origins ? ': add it to ISCC_SEARCH_CORS_ORIGINS' : ''}`,
      ),
    )
  })
}
