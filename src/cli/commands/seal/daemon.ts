// `iscc seal daemon`, and the action of that name.

import type { AddressInfo } from 'node:net'
import { resolve } from 'node:path'

import { checkInteger } from '../../../common/arguments.js'
import { invalid } from '../../../common/errors.js'
import { DEFAULT_LIMITS } from '../../../net/server-limits.js'
import { fieldsOf, ignored, type Settings } from '../../../seal/index.js'
import { daemonFor, type SealDaemonOptions } from '../../../server/index.js'
import { Exit } from '../../output/exit.js'
import { jsonLine } from '../../output/streams.js'
import { stopSignal } from '../../running/stopping.js'
import type { DaemonFlags } from './flags.js'
import { keyIn } from './keys.js'
import { settingsOf } from './settings.js'

const OPTIONS = [
  'bindAddress',
  'tempDirectory',
  'threads',
  'maxUploadMb',
  ...Object.keys(DEFAULT_LIMITS),
]

export async function daemon(flags: DaemonFlags): Promise<void> {
  const settings = settingsOf(flags, {
    'defaultIdentity.key': flags.key && (await keyIn(flags.key)),
    allowedPaths: flags.allow?.map((folder) => resolve(folder)),
  })
  return serve(settings, { ...flags, bindAddress: flags.host }, flags.port ?? 0, [])
}

export function daemonAction(config: string | undefined, argument: unknown): Promise<void> {
  const {
    mode = 'http',
    port = 0,
    allowedPaths,
    apiKey,
    readKey,
    ...others
  } = fieldsOf(argument, 'the argument')
  if (mode !== 'http') throw invalid('mode must be "http"')
  const settings = settingsOf(config === undefined ? {} : { config }, {
    allowedPaths,
    apiKey,
    readKey,
  })
  const those = (areOptions: boolean): Record<string, unknown> =>
    Object.fromEntries(
      Object.entries(others).filter(([name]) => OPTIONS.includes(name) === areOptions),
    )
  return serve(settings, those(true), checkInteger(port, 'port', 0, 65_535), ignored(those(false)))
}

async function serve(
  settings: Settings,
  options: SealDaemonOptions,
  port: number,
  warnings: string[],
): Promise<void> {
  const [stopped, app] = [stopSignal(Exit.TROUBLE), await daemonFor(settings, options)]
  try {
    // Scripts read the first line of the log, which would be Fastify's.
    app.log.level = 'warn'
    await app.listen({ host: options.bindAddress ?? '127.0.0.1', port })
    app.log.level = 'info'
    const ready = {
      port: (app.server.address() as AddressInfo).port,
      spinupTime: Math.round(performance.now()) / 1000,
      status: 'ready',
    }
    app.log.info(ready, 'listening')
    if (!process.stdout.isTTY)
      process.stdout.on('error', () => {}).write(jsonLine({ pid: process.pid, ...ready }))
    for (const warning of [...settings.warnings, ...warnings]) app.log.warn(warning)
    app.log.info(`${await stopped}: finishing the requests that are under way`)
  } finally {
    await app.close()
  }
}
