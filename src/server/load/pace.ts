// Drops a client that sends its body, or reads its answer, below the least rate.

import type { ServerLimits } from '../../net/server-limits.js'
import { HttpError } from '../errors.js'
import type { Visit } from './visit.js'

const LONGEST_TIMER_MS = 2 ** 31 - 1
/** Programs keep to a rate in bursts: at 1 KiB a second, curl sends 64 KiB and then waits a minute. */
const MOST_GRACES = 3

/** The bytes of a connection that earlier bodies account for. A body's start may come with its headers. */
const accounted = new WeakMap<object, number>()

/** Fastify's `inject`, which adapters for serverless hosts use too, has only a stand-in for a socket. */
function isInjected({ request }: Visit): boolean {
  return request.raw.socket.bytesRead === undefined
}

/**
 * A client starts with `graceSeconds` of credit. Each second costs one, and its bytes earn more. Ticks
 * are counted instead of time, so that a server which stands still blames no client.
 */
export function paceBody(visit: Visit, { minRateKb, graceSeconds }: ServerLimits): void {
  const { raw, headers } = visit.request
  if (!headers['transfer-encoding'] && !Number(headers['content-length'])) return
  if (isInjected(visit)) return
  const { socket } = raw
  let [credit, bytesBefore] = [graceSeconds, accounted.get(socket) ?? 0]
  const tick = (): void => {
    if (raw.complete || socket.destroyed) return stop()
    const bytes = socket.bytesRead - bytesBefore
    bytesBefore += bytes
    // The rest of a refused body is read only so that its client gets to see the answer.
    const isRefused = visit.reply.sent
    const isServerBehind = raw.readableLength > 0
    const earned = isRefused ? 0 : Math.max(bytes / (1024 * minRateKb), Number(isServerBehind))
    credit = Math.min(graceSeconds * (isRefused ? 1 : MOST_GRACES), credit + earned - 1)
    visit.isLagging = earned < 1
    if (credit >= 0) return
    if (isRefused) return void socket.destroy()
    visit.giveUp(
      new HttpError(
        408,
        `The request body arrived more slowly than the minimum of ${minRateKb} KiB per second`,
      ),
    )
    // A second for the answer to reach it.
    credit = 1
  }
  const timer = setInterval(tick, 1000).unref()
  const stop = (): void => {
    clearInterval(timer)
    accounted.set(socket, socket.bytesRead)
    visit.isLagging = false
  }
  raw.once('end', stop)
}

/** The system's buffers hide how far a client has read, so only the time for all of it is limited. */
export function paceAnswer(
  visit: Visit,
  bytes: number,
  { minRateKb, graceSeconds }: ServerLimits,
): void {
  if (isInjected(visit)) return
  const milliseconds = 1000 * (graceSeconds + bytes / (1024 * minRateKb))
  const timer = setTimeout(
    () => visit.request.raw.socket.destroy(),
    Math.min(milliseconds, LONGEST_TIMER_MS),
  )
  visit.whenOver(() => clearTimeout(timer))
}
