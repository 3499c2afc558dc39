import assert from 'node:assert/strict'
import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { cliPath, waitFor } from './cli.ts'
import { scratchFolder } from './folders.ts'

const running = new Set<ChildProcess>()
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')))

/** Starts a sub-command that runs until it is stopped, `within` another program, and waits for its first line. */
export async function startService(args: string[], env = {}, within: string[] = []) {
  const [program, ...rest] = [...within, process.execPath, cliPath, ...args]
  // Tests share their machine, and would starve jobs of a lower priority.
  const child = spawn(program, rest, { env: { ...process.env, MEDIA_MASHER_NICENESS: '0', ...env } })
  running.add(child)
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk))
  const done = once(child, 'close').then(([code]) => (running.delete(child), { code, ...output }))
  await waitFor(() => output.stdout.includes('\n') || !running.has(child), `${args[0]} to start`)
  if (!running.has(child)) throw new Error(`${args[0]} did not start: ${output.stderr}`)
  return {
    child,
    output,
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal)
      return done
    },
    /** The log so far, parsed. */
    log: () =>
      output.stderr
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
  }
}

/** Calls the API as one user. `route` is what follows `/api/`. */
export function apiClient(url: string, token?: string) {
  const authorization = token ? { authorization: `Bearer ${token}` } : {}

  /** Resolves whatever the status is. */
  async function call(method: string, route: string, body?: unknown, headers = {}) {
    const raw = body === undefined || typeof body === 'string' || body instanceof Uint8Array
    const init = {
      method,
      headers: { ...authorization, ...headers },
      body: raw ? body : JSON.stringify(body),
    }
    const response = await fetch(`${url}/api/${route}`, init as RequestInit)
    return { status: response.status, headers: response.headers, body: await response.json() }
  }

  async function succeed(method: string, route: string, body?: unknown) {
    const answer = await call(method, route, body)
    assert.ok(answer.status < 300, `${method} ${route}: ${answer.status} ${JSON.stringify(answer.body)}`)
    return answer.body
  }

  const api = {
    call,
    /** These give the answer's body, and throw for a failure. */
    get: (route: string) => succeed('GET', route),
    post: (route: string, body?: unknown) => succeed('POST', route, body),
    upload: (file: string, name = basename(file)) =>
      api.post(`upload?name=${encodeURIComponent(name)}`, readFileSync(file)),
    /** An upload once its previews and proxy are made. */
    ready: (id: string) =>
      waitFor(
        async () => (await api.post('find', { ids: [id] })).find((media) => !media.pending),
        'the previews',
      ),
    submit: async (mash: object, outputs: object[] = [{ outputType: 'video' }]): Promise<string> =>
      (await api.post('encode', { mash, outputs })).id,
    /** A render's state once `condition` holds of it. */
    until: (id: string, condition) =>
      waitFor(async () => [await api.get(`encode/${id}`)].find(condition), `render ${id}`),
    async finished(id: string) {
      // The events end when the render does, and cost less than polling.
      const init = { headers: authorization, signal: AbortSignal.timeout(240_000) }
      await (await fetch(`${url}/api/encode/${id}/events`, init)).text()
      return api.until(id, ({ status }) => !['queued', 'running'].includes(status))
    },
    /** Gives the final state. */
    encode: async (mash: object, outputs?: object[]) => api.finished(await api.submit(mash, outputs)),
  }
  return api
}

/** Saves a signed URL in a scratch folder, and gives the path. */
export async function download(url: string): Promise<string> {
  const response = await fetch(url)
  assert.equal(response.status, 200)
  const file = join(scratchFolder(), decodeURIComponent(basename(url)))
  writeFileSync(file, Buffer.from(await response.arrayBuffer()))
  return file
}

/** Runs the built `media-masher serve`. Its `url` has no slash at the end. */
export async function startServer({
  data = scratchFolder(),
  port = 0,
  args = [] as string[],
  env = {},
  within = [] as string[],
} = {}) {
  const start = (port: number, more = {}) =>
    startService(['serve', '--port', String(port), '--data', data, ...args], { ...env, ...more }, within)
  const first = await start(port)
  const url = /http:\S+(?=\/\n)/.exec(first.output.stdout)[0]
  const server = {
    ...apiClient(url),
    url,
    data,
    port: Number(new URL(url).port),
    process: first,
    stop: (signal?: NodeJS.Signals) => server.process.stop(signal),
    /** On the same port and data. It also starts a server that was stopped. */
    async restart(signal?: NodeJS.Signals, moreEnv = {}) {
      await server.stop(signal)
      server.process = await start(server.port, moreEnv)
    },
  }
  return server
}
