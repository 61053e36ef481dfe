// `node scripts/opensearch.js fetch | start [nodes] | stop`: an OpenSearch cluster on loopback, without
// security and without lasting data, for tests and trials. It needs Maven, unzip, and Java 21 or later.

import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import * as fs from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'

import { CACHE, fetchArtifact, readIfPresent, run } from './project.js'

const VERSION = '3.5.0'
const ARCHIVE = join(CACHE, `opensearch-${VERSION}.zip`)
const RUNNING = join(CACHE, 'opensearch.json')
const START_TIMEOUT_MS = 300_000
/** OpenSearch refuses to run as root. */
const NOBODY = 65_534

/** @typedef {{ folder: string, nodes: { pid: number, port: number }[] }} Cluster */

/** @returns {string | undefined} */
export function javaHome() {
  const { OPENSEARCH_JAVA_HOME, JAVA_HOME = [] } = process.env
  if (OPENSEARCH_JAVA_HOME) return OPENSEARCH_JAVA_HOME
  const installed = ['/usr/lib/jvm']
    .filter(fs.existsSync)
    .flatMap((folder) => fs.readdirSync(folder).map((name) => join(folder, name)))
  return [JAVA_HOME, installed].flat().find((home) => {
    return Number(/JAVA_VERSION="(\d+)/.exec(readIfPresent(join(home, 'release')) ?? '')?.[1]) >= 21
  })
}

/** @returns {boolean} */
export function hasOpenSearch() {
  return fs.existsSync(ARCHIVE) && javaHome() !== undefined
}

/** @returns {Promise<void>} */
function fetchOpenSearch() {
  return fetchArtifact(
    `org.opensearch.distribution.integ-test-zip:opensearch:${VERSION}:zip`,
    ARCHIVE,
  )
}

/**
 * Resolves once all nodes have joined. With `isDetached`, they outlive this process.
 * @param {{ count?: number, heap?: string, isDetached?: boolean, isManaged?: boolean }} [options]
 * @returns {Promise<Cluster>}
 */
export async function startCluster({
  count = 1,
  heap = '512m',
  isDetached = false,
  isManaged = false,
} = {}) {
  const home = javaHome()
  if (!home) throw new Error('OpenSearch needs Java 21 or later: set OPENSEARCH_JAVA_HOME')
  await fetchOpenSearch()
  // Another user may not be able to read the checkout.
  const folder = fs.mkdtempSync(join(tmpdir(), 'iscc-kit-opensearch-'))
  run('unzip', ['-q', ARCHIVE, '-d', folder])
  // Nodes that share their configuration race to make its keystore.
  for (let index = 0; index < count; index++) {
    fs.cpSync(join(folder, `opensearch-${VERSION}/config`), join(folder, `config${index}`), {
      recursive: true,
    })
  }
  const isRoot = process.getuid?.() === 0
  if (isRoot) run('chown', ['-R', `${NOBODY}:${NOBODY}`, folder])

  const ports = await freePorts(2 * count)
  const transportPorts = ports.splice(count)
  const nodes = ports.map((port, index) => {
    const settings = {
      'node.name': `node${index}`,
      'network.host': '127.0.0.1',
      'http.port': port,
      'transport.port': transportPorts[index],
      'path.data': join(folder, `data${index}`),
      'path.logs': join(folder, `logs${index}`),
      'discovery.seed_hosts': transportPorts.map((other) => `127.0.0.1:${other}`),
      'cluster.initial_cluster_manager_nodes': ports.map((_, other) => `node${other}`),
      'cluster.routing.allocation.disk.threshold_enabled': false,
      ...(isManaged && managedSettings(folder)),
    }
    const log = fs.openSync(join(folder, `node${index}.log`), 'w')
    const node = spawn(
      join(folder, `opensearch-${VERSION}/bin/opensearch`),
      Object.entries(settings).map(([name, value]) => `-E${name}=${value}`),
      {
        cwd: folder,
        env: {
          PATH: process.env['PATH'],
          OPENSEARCH_JAVA_HOME: home,
          OPENSEARCH_PATH_CONF: join(folder, `config${index}`),
          OPENSEARCH_TMPDIR: folder,
          OPENSEARCH_JAVA_OPTS: `-Xms${heap} -Xmx${heap}`,
        },
        stdio: ['ignore', log, log],
        detached: isDetached,
        ...(isRoot && { uid: NOBODY, gid: NOBODY }),
      },
    )
    node.unref()
    fs.closeSync(log)
    return { pid: Number(node.pid), port }
  })
  const cluster = { folder, nodes }
  if (!isDetached) process.once('exit', () => stopCluster(cluster))
  await untilFormed(cluster)
  return cluster
}

/**
 * The rules of a managed service: remote storage, here in a folder, a zone, and small requests.
 * @param {string} folder
 * @returns {Record<string, string>}
 */
function managedSettings(folder) {
  const remote = 'node.attr.remote_store'
  return {
    'path.repo': join(folder, 'remote'),
    [`${remote}.segment.repository`]: 'remote',
    [`${remote}.translog.repository`]: 'remote',
    [`${remote}.state.repository`]: 'remote',
    [`${remote}.repository.remote.type`]: 'fs',
    [`${remote}.repository.remote.settings.location`]: join(folder, 'remote'),
    'cluster.remote_store.translog.buffer_interval': '0ms',
    'node.attr.zone': 'a',
    'http.max_content_length': '1mb',
  }
}

/**
 * @param {Cluster} cluster
 * @returns {Promise<void>}
 */
async function untilFormed(cluster) {
  const { folder, nodes } = cluster
  const isFormed = (/** @type {{ port: number }} */ { port }) =>
    fetch(
      `http://127.0.0.1:${port}/_cluster/health?wait_for_nodes=${nodes.length}&timeout=1s`,
    ).then(
      ({ ok }) => ok,
      () => false,
    )
  const deadline = performance.now() + START_TIMEOUT_MS
  while (!(await Promise.all(nodes.map(isFormed))).every(Boolean)) {
    await sleep(500)
    const ended = nodes.findIndex(({ pid }) => !isNodeOf(folder, pid))
    if (ended < 0 && performance.now() < deadline) continue
    const log = readIfPresent(join(folder, `node${Math.max(0, ended)}.log`))
    stopCluster(cluster)
    throw new Error(`OpenSearch did not start:\n${log?.slice(-3000)}`)
  }
}

/**
 * Its data goes too.
 * @param {Cluster} cluster
 * @returns {void}
 */
export function stopCluster({ folder, nodes }) {
  for (const { pid } of nodes) if (isNodeOf(folder, pid)) process.kill(pid, 'SIGKILL')
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
}

/**
 * @param {Cluster} cluster
 * @returns {string}
 */
export function uriOf({ nodes }) {
  const [first, ...others] = nodes.map(({ port }) => `127.0.0.1:${port}`)
  return `opensearch+http://${first}${others.length > 0 ? `?nodes=${others}` : ''}`
}

/**
 * The ID of a node that has ended may be another process's by now.
 * @param {string} folder
 * @param {number} pid
 * @returns {boolean}
 */
function isNodeOf(folder, pid) {
  const command =
    process.platform === 'linux'
      ? readIfPresent(`/proc/${pid}/cmdline`)
      : spawnSync('ps', ['-ww', '-o', 'args=', '-p', String(pid)]).stdout
  return String(command).includes(folder)
}

/**
 * @param {number} count
 * @returns {Promise<number[]>}
 */
async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'))
  await Promise.all(servers.map((server) => once(server, 'listening')))
  const ports = servers.map(
    (server) => /** @type {import('node:net').AddressInfo} */ (server.address()).port,
  )
  await Promise.all(servers.map((server) => once(server.close(), 'close')))
  return ports
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [action = '', count = '1'] = process.argv.slice(2)
  const running = readIfPresent(RUNNING)
  if (!/^(fetch|start|stop) [1-9]$/.test(`${action} ${count}`)) {
    console.error('usage: node scripts/opensearch.js fetch | start [nodes] | stop')
    process.exitCode = 2
  } else if (action === 'fetch') {
    await fetchOpenSearch()
  } else if (action === 'stop') {
    if (running) stopCluster(JSON.parse(running))
    fs.rmSync(RUNNING, { force: true })
  } else if (running) {
    console.error('A cluster was started already: stop it first.')
    process.exitCode = 2
  } else {
    const cluster = await startCluster({ count: Number(count), heap: '1g', isDetached: true })
    fs.writeFileSync(RUNNING, JSON.stringify(cluster))
    console.log(uriOf(cluster))
  }
}
