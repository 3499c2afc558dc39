// npm run bench server -- [--clients N] [--seconds N] [--rounds N] [--gigabytes N]
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { Agent, request } from 'node:http'
import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { parseArgs } from 'node:util'
import { startServer } from '../tests/support/server.ts'
import { footage } from './render/footage.ts'

const flag = (value: string) => ({ type: 'string', default: value }) as const
const flags = { clients: flag('50'), seconds: flag('6'), rounds: flag('3'), gigabytes: flag('2') }
const [clients, seconds, rounds, gigabytes] = Object.keys(flags).map((name) =>
  Number(parseArgs({ options: flags }).values[name]),
)

// An empty variable means the default, and so jobs at their usual low priority.
const server = await startServer({ env: { MEDIA_MASHER_NICENESS: '' } })
const agent = new Agent({ keepAlive: true })

/** Lighter than `fetch`, whose own work would hide the server's. */
function post(route: string, body: string | Readable): Promise<{ status: number; text: string }> {
  return new Promise((resolve, reject) => {
    const outgoing = request(`${server.url}/api/${route}`, { method: 'POST', agent }, (response) =>
      text(response).then((text) => resolve({ status: response.statusCode, text }), reject),
    ).on('error', reject)
    if (typeof body === 'string') outgoing.end(body)
    else body.pipe(outgoing)
  })
}

function megabytes(field: 'VmRSS' | 'VmHWM'): number {
  const status = readFileSync(`/proc/${server.process.child.pid}/status`, 'utf8')
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)[1]) / 1024
}

const media = await server.ready((await server.upload(footage().videos[0])).id)
const clips = Array.from({ length: 30 }, (_, index) => ({
  duration: 1,
  content: { mediaId: media.id, trim: index },
}))
let saves = 0

/** Each client saves a mash of 30 clips and then lists, over and over, with no pause. */
async function load(): Promise<{ times: number[]; failures: number }> {
  const result = { times: [], failures: 0 }
  const end = performance.now() + seconds * 1000
  const client = async (_: unknown, index: number) => {
    while (performance.now() < end) {
      const mash = JSON.stringify({
        id: `mash-${index}`,
        label: `Save ${saves++}`,
        media: [media],
        tracks: [{ clips }],
      })
      for (const [route, body] of [
        ['add', mash],
        ['find', '{}'],
      ]) {
        const started = performance.now()
        const answer = await post(route, body).catch(() => undefined)
        if (answer?.status !== 200) result.failures++
        result.times.push(performance.now() - started)
      }
    }
  }
  await Promise.all(Array.from({ length: clients }, client))
  return result
}

async function duringRenders(round: number) {
  const title = {
    duration: 600,
    container: {
      type: 'text',
      text: 'Busy',
      rotation: [
        { time: 0, value: 0 },
        { time: 600, value: 9000 },
      ],
    },
  }
  const mash = {
    tracks: [{ clips: [{ duration: 600, content: { mediaId: media.id, loop: true } }] }, { clips: [title] }],
  }
  const ids = await Promise.all(
    [0, 1].map((at) => server.submit(mash, [{ outputType: 'video', crf: 20 + round * 2 + at }])),
  )
  for (const id of ids) await server.until(id, ({ status }) => status === 'running')
  await server.until(ids[0], ({ progress }) => progress > 0)
  const result = await load()
  for (const id of ids)
    assert.equal(
      (await server.call('DELETE', `encode/${id}`)).body.status,
      'cancelled',
      'A render ended too soon',
    )
  // This waits for the cancelled work to stop.
  await server.encode({ width: 16, height: 16, tracks: [{ clips: [{ duration: 0.1 }] }] }, [
    { outputType: 'video', crf: round },
  ])
  return result
}

await load()
const phases = { idle: [], rendering: [] }
for (let round = 0; round < rounds; round++) {
  phases.idle.push(await load())
  phases.rendering.push(await duringRenders(round))
}
console.log(`${clients} clients saving and listing, ${rounds} rounds of ${seconds} s\n`)
console.log('| Server | Requests a second | Failed | Median | p95 |\n| --- | --- | --- | --- | --- |')
const [idle, busy] = Object.entries(phases).map(([name, results]) => {
  const times = results.flatMap((result) => result.times).sort((a, b) => a - b)
  const failures = results.reduce((sum, result) => sum + result.failures, 0)
  const [median, p95] = [0.5, 0.95].map((share) => times[Math.floor(times.length * share)])
  console.log(
    `| ${name} | ${(times.length / seconds / rounds).toFixed(0)} | ${failures} | ${median.toFixed(1)} ms | ${p95.toFixed(1)} ms |`,
  )
  if (failures) process.exitCode = 1
  return p95
})
console.log(`\np95 during two 1080p renders: ${(busy / idle).toFixed(2)}× idle (target: at most 3×)`)

if (process.platform === 'linux') {
  console.log(
    "\n| Request, each to a new server | Answer | Time | Server's peak memory | To its memory at rest |\n| --- | --- | --- | --- | --- |",
  )
  const block = Buffer.alloc(1e6)
  const zeros = (count: number) => Readable.from(Array.from({ length: count }, () => block))
  const upload = (count: number) =>
    [`${count} MB uploaded`, `upload?name=a&id=${count}&size=${count * 1e6 + 1}`, zeros(count)] as const
  for (const [name, route, body] of [
    upload(gigabytes * 100),
    upload(gigabytes * 1000),
    ['A mash of 21 MB', 'add', ' '.repeat(21e6)],
    ['A mash 19 million levels deep', 'add', '['.repeat(19e6)],
    ['A mash of 6 million clips', 'add', `{"tracks":[{"clips":[${'{},'.repeat(6e6)}{}]}]}`],
  ] as const) {
    await server.restart()
    const [resting, started] = [megabytes('VmRSS'), performance.now()]
    const { status } = await post(route, body)
    const [time, peak] = [performance.now() - started, megabytes('VmHWM')]
    console.log(
      `| ${name} | ${status} | ${time.toFixed(0)} ms | ${peak.toFixed(0)} MB | ${(peak / resting).toFixed(2)}× |`,
    )
  }
}
agent.destroy()
await server.stop()
