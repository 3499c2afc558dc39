// Real services on loopback, and an FFmpeg that misbehaves on request.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer, request } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { findProgram } from '../../scripts/setup/programs.mjs'
import { waitFor } from './cli.ts'
import { scratchFolder } from './folders.ts'

/** A port that was open a moment ago, and on which nothing listens now. */
export async function closedPort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return port
}

/** It keeps nothing on disk, so a restart loses all that it held. */
export async function startRedis() {
  const port = await closedPort()
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--dir', scratchFolder()]
  let child
  process.on('exit', () => child.kill('SIGKILL'))
  const redis = {
    url: `redis://127.0.0.1:${port}`,
    async start() {
      child = spawn(findProgram('redis'), args)
      let text = ''
      child.stdout.on('data', (chunk) => (text += chunk))
      await waitFor(() => text.includes('Ready to accept'), 'Redis to start')
    },
    async stop() {
      if (child.kill('SIGKILL')) await once(child, 'exit')
    },
  }
  await redis.start()
  return redis
}

/** An S3-compatible server behind a relay that lists its requests, and fails those that `refuse` picks. */
export async function startBucket() {
  const { default: S3rver } = await import('s3rver')
  const directory = scratchFolder()
  const s3 = new S3rver({
    address: '127.0.0.1',
    port: 0,
    directory,
    silent: true,
    configureBuckets: [{ name: 'films' }],
  })
  const { port } = await s3.run()
  const relay = createServer((incoming, response) => {
    const { method, url: path, headers } = incoming
    const entry = { method, path, range: headers.range, bytes: 0 }
    bucket.requests.push(entry)
    if (bucket.refuse(entry)) return void response.writeHead(403).end()
    const outgoing = request({ host: '127.0.0.1', port, method, path, headers }, (answer) => {
      response.writeHead(answer.statusCode, answer.headers)
      answer.on('data', (chunk) => (entry.bytes += chunk.length)).pipe(response)
    })
    incoming.pipe(outgoing.on('error', () => response.destroy()))
  })
  await once(relay.listen(0, '127.0.0.1'), 'listening')
  const bucket = {
    url: `s3://films/site?endpoint=http://127.0.0.1:${(relay.address() as AddressInfo).port}`,
    env: {
      AWS_ACCESS_KEY_ID: 'S3RVER',
      AWS_SECRET_ACCESS_KEY: 'S3RVER',
      AWS_REGION: 'us-east-1',
      AWS_EC2_METADATA_DISABLED: 'true',
    },
    requests: [],
    refuse: (_request) => false,
    keys: () => filesIn(join(directory, 'films', 'site')).filter((file) => file.endsWith('._S3rver_object')),
    async stop() {
      relay.close().closeAllConnections()
      s3.httpServer.closeAllConnections()
      await s3.close()
    },
  }
  return bucket
}

/** The files under a folder, as paths from it. One that changes meanwhile is read again. */
export function filesIn(folder: string): string[] {
  if (!existsSync(folder)) return []
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory()
        ? filesIn(join(folder, entry.name)).map((file) => join(entry.name, file))
        : entry.name,
    )
  } catch (error) {
    if (error.code !== 'ENOENT') throw error
    return filesIn(folder)
  }
}

export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0)
    return !/^\d+ \(.*\) Z/.test(existsSync('/proc') ? readFileSync(`/proc/${pid}/stat`, 'utf8') : '')
  } catch {
    return false
  }
}

/**
 * The real FFmpeg behind a script. `set` gives shell commands to run before each H.264 encode, in which `$n` is
 * how many have begun since, and `hold` waits until the next `set`.
 */
export function riggedFfmpeg({ version = '' } = {}) {
  const folder = scratchFolder()
  const [program, rule, starts] = ['ffmpeg', 'rule', 'starts'].map((name) => join(folder, name))
  const real = findProgram('ffmpeg')
  const script = `#!/bin/sh
starts="${starts}"
hold() { while [ -e "$gate" ]; do sleep 0.05; done; }
case "$*" in
  *-version*) "${real}" "$@" | sed '1s/version [^ ]*/&${version}/'; exit;;
  *libx264*) echo $$ $PPID >> "$starts"; n=$(grep -n "^$$ " "$starts" | cut -d: -f1); . "${rule}";;
esac
exec "${real}" "$@"
`
  writeFileSync(program, script, { mode: 0o755 })
  const column = (at: number) =>
    readFileSync(starts, 'utf8')
      .split('\n')
      .filter(Boolean)
      .map((line) => Number(line.split(' ')[at]))
  let gates = 0
  const rig = {
    env: { FFMPEG_PATH: program },
    set(commands = '') {
      const [last, next] = [join(folder, `gate-${gates}`), join(folder, `gate-${++gates}`)]
      writeFileSync(next, '')
      writeFileSync(starts, '')
      writeFileSync(rule, `gate="${next}"\n${commands}\n`)
      rmSync(last, { force: true })
    },
    /** The process ids of the encodes that have begun since `set`. */
    pids: () => column(0),
    parents: () => column(1),
    begun: (count = 1) =>
      waitFor(() => rig.pids().length >= count && rig.pids(), `${count} encodes to begin`),
  }
  rig.set()
  return rig
}
