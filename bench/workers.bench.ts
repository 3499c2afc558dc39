// npm run bench workers -- [--seconds N] [--height N] [--rounds N]
import assert from 'node:assert/strict'
import { rmSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { startServer, startService } from '../tests/support/server.ts'
import { startRedis } from '../tests/support/services.ts'
import { footage } from './render/footage.ts'

const flag = (value: string) => ({ type: 'string', default: value }) as const
const flags = { seconds: flag('60'), height: flag('1080'), rounds: flag('1') }
const [seconds, height, rounds] = Object.keys(flags).map((name) =>
  Number(parseArgs({ options: flags }).values[name]),
)
if (process.platform !== 'linux' || availableParallelism() < 2) {
  console.log('This needs Linux, for taskset, and two cores.')
  process.exit(0)
}

const redis = await startRedis()
const server = await startServer({ args: ['--redis', redis.url] })
const startWorker = (core: number) =>
  startService(['worker', '--redis', redis.url, '--data', server.data], {}, ['taskset', '-c', String(core)])

const ids = []
const preparing = await startWorker(0)
for (const file of footage().videos) ids.push((await server.ready((await server.upload(file)).id)).id)
await preparing.stop()

// Cuts of 3 s between two sources, with a title over the first.
const clips = Array.from({ length: Math.ceil(seconds / 3) }, (_, index) => ({
  duration: 3,
  content: { mediaId: ids[index % 2], trim: (index * 1.7) % 36 },
}))
const mash = {
  tracks: [{ clips }, { clips: [{ duration: 3, container: { type: 'text', text: 'Many machines' } }] }],
}

/** Renders from an empty cache on new workers. Gives the seconds in all, and those of each job from their logs. */
async function render(count: number) {
  rmSync(join(server.data, 'render-cache'), { recursive: true, force: true })
  const workers = await Promise.all(Array.from({ length: count }, (_, core) => startWorker(core)))
  const started = Date.now()
  const id = await server.submit(mash, [{ outputType: 'video', height }])
  // Polling would take a share of the workers' cores.
  await (await fetch(`${server.url}/api/encode/${id}/events`)).text()
  const ended = Date.now()
  const state = await server.get(`encode/${id}`)
  assert.deepEqual([state.status, state.segments?.cached], ['done', 0], state.error?.message)
  await Promise.all(workers.map((worker) => worker.stop()))
  const lines = workers.flatMap((worker) => worker.log()).filter(({ job }) => job?.key)
  const timeOf = (msg: string, key: string) =>
    Date.parse(lines.find((line) => line.msg === msg && line.job.key === key).time)
  const parts = lines
    .filter(({ msg }) => msg === 'job done')
    .map(({ job }) => ({ ...job, from: timeOf('job started', job.key), to: timeOf('job done', job.key) }))
  const parallel = Math.max(...parts.map(({ to }) => to)) - Math.min(...parts.map(({ from }) => from))
  return { total: (ended - started) / 1000, serial: (ended - started - parallel) / 1000, parts }
}

/** A part's seconds on a core of its own: while two ran at once, each had half of the core. */
function secondsAlone(parts: { from: number; to: number }[]): number[] {
  const moments = [...new Set(parts.flatMap(({ from, to }) => [from, to]))].sort((a, b) => a - b)
  const alone = parts.map(() => 0)
  moments.slice(1).forEach((to, index) => {
    const running = [...parts.keys()].filter((at) => parts[at].from < to && parts[at].to >= to)
    for (const at of running) alone[at] += (to - moments[index]) / 1000 / running.length
  })
  return alone
}

/** Hands each part in turn to the worker that is free first. */
function lastEnd(jobs: number[], workers: number): number {
  const ends = Array(workers).fill(0)
  for (const job of jobs) ends[ends.indexOf(Math.min(...ends))] += job
  return Math.max(...ends)
}

const taken = [[], []]
for (let round = 0; round < rounds; round++)
  for (const count of [1, 2]) taken[count - 1].push(await render(count))
const [one, two] = taken.map((runs) => runs.sort((a, b) => a.total - b.total)[runs.length >> 1])
const parts = one.parts.toSorted((a, b) => a.from - b.from)
const jobs = secondsAlone(parts)
const longest = (kind: string) => Math.max(...jobs.filter((_, at) => parts[at].kind === kind)).toFixed(1)

console.log(
  `A ${seconds} s mash at ${height}p30 in ${parts.length - 1} segments; each worker is pinned to one core\n`,
)
console.log('| Workers | Time | Speed | How |\n| --- | --- | --- | --- |')
const row = (count: number, time: number, how: string) =>
  console.log(`| ${count} | ${time.toFixed(1)} s | ${(one.total / time).toFixed(2)}× | ${how} |`)
row(1, one.total, 'measured')
row(2, two.total, 'measured (target: at least 1.7×)')
for (const count of [2, 10, 100]) row(count, one.serial + lastEnd(jobs, count), 'projected')
const share = one.serial / one.total
const amdahl = (count: number) => `${(1 / (share + (1 - share) / count)).toFixed(1)}×`
console.log(
  `\nSerial (accept, plan, join): ${one.serial.toFixed(2)} s, or ${(share * 100).toFixed(1)}% of one worker's time.`,
)
console.log(`By that share alone, 10 workers would give ${amdahl(10)} and 100 would give ${amdahl(100)}.`)
console.log(`The longest segment takes ${longest('segment')} s, and the sound ${longest('sound')} s.`)
await server.stop()
await redis.stop()
