// npm run bench render -- [NAME ...] [--rounds N] [--no-melt]
import { statSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { scratchFolder } from '../tests/support/folders.ts'
import { estimateErrors, joinQuality } from './render/checks.ts'
import { footage } from './render/footage.ts'
import { likeness, median, type Measure } from './render/measure.ts'
import { floor, floorFile, folder, melt, meltFile, ourFile, ours } from './render/programs.ts'
import { cutsOf, joined, workloads } from './render/workloads.ts'

const options = { rounds: { type: 'string', default: '3' }, 'no-melt': { type: 'boolean' } } as const
const { values, positionals } = parseArgs({ options, allowPositionals: true })
const wanted = (name: string) => !positionals.length || positionals.includes(name)
const rounds = Number(values.rounds)
const media = footage()
const ratio = (a: number, b: number) => `${(a / b).toFixed(2)}×`

console.log(`1080p30, x264 veryfast crf 23, ${media.kind} footage, median of ${rounds}\n`)
console.log(
  '| Workload | Floor | Ours | To floor | CPU to floor | To melt | Our memory | Floor memory | SSIM to floor | melt SSIM | Size to floor |',
)
for (const [name, make] of Object.entries(workloads(media, folder)).filter(([name]) => wanted(name))) {
  const workload = await make()
  const taken: Record<string, Measure[]> = { floor: [], ours: [], melt: [] }
  for (let round = 0; round < rounds; round++) {
    taken.floor.push(await floor(workload))
    taken.ours.push(await ours(workload.mash))
    const isFarBehind = taken.melt[0]?.seconds > 1.5 * taken.ours[0].seconds
    if (workload.melt && !values['no-melt'] && !isFarBehind) taken.melt.push(await melt(workload))
  }
  const [base, own] = [median(taken.floor), median(taken.ours)]
  const [ssim, size] = [likeness(ourFile, floorFile), statSync(ourFile).size / statSync(floorFile).size]
  const cells = [
    name,
    `${base.seconds.toFixed(1)} s`,
    `${own.seconds.toFixed(1)} s`,
    `${ratio(own.seconds, base.seconds)} (${taken.ours.map(({ seconds }, at) => ratio(seconds, taken.floor[at].seconds)).join(' ')})`,
    ratio(own.cpuSeconds, base.cpuSeconds),
    taken.melt.length
      ? ratio(median(taken.ours.slice(0, taken.melt.length)).seconds, median(taken.melt).seconds)
      : '',
    `${own.megabytes.toFixed(0)} MB`,
    `${base.megabytes.toFixed(0)} MB`,
    ssim.toFixed(3),
    taken.melt.length ? likeness(meltFile, floorFile).toFixed(3) : '',
    ratio(size, 1),
  ]
  console.log(`| ${cells.join(' | ')} |`)
  if (!(ssim >= 0.98 && Math.abs(size - 1) <= 0.15)) {
    console.error(`The floor and our render of "${name}" disagree, so their times cannot be compared.`)
    process.exitCode = 1
  }
}

/** Prints each later step against the first, over all rounds. */
async function compare(steps: () => AsyncGenerator<[string, Measure]>) {
  const taken = new Map<string, Measure[]>()
  for (let round = 0; round < rounds; round++)
    for await (const [name, result] of steps()) taken.set(name, [...(taken.get(name) ?? []), result])
  const [first] = [...taken.values()].map(median)
  console.log('\n| Step | Time | To first | Memory | To first | Segments |')
  for (const [name, all] of taken) {
    const { seconds, megabytes, stdout } = median(all)
    const segments = JSON.stringify(JSON.parse(stdout).segments)
    console.log(
      `| ${name} | ${seconds.toFixed(2)} s | ${(seconds / first.seconds).toFixed(3)}× | ${megabytes.toFixed(0)} MB | ${ratio(megabytes, first.megabytes)} | ${segments} |`,
    )
  }
}

if (wanted('edits'))
  await compare(async function* () {
    const cache = scratchFolder()
    const clips = cutsOf(media.videos, 6, 10).map(({ src, trim, duration }) => ({
      duration,
      content: { src, trim, gain: 1 },
    }))
    const titles = [13, 31, 52].map((start) => ({
      start,
      duration: 3,
      container: { type: 'text', text: `Title at ${start}`, y: 0.85 },
    }))
    const mash = { tracks: [{ clips }, { clips: titles }] }
    yield ['First render of 60 s', await ours(mash, cache)]
    titles[1].container.text = 'Another title'
    yield ['One title changed', await ours(mash, cache)]
    clips[0].duration -= 0.7
    for (const title of titles) title.start -= 0.7
    yield ['First clip shortened', await ours(mash, cache)]
    clips[2].content.gain = 0.5
    yield ['Sound changed', await ours(mash, cache)]
    yield ['Nothing changed', await ours(mash, cache)]
  })

if (wanted('copy'))
  await compare(async function* () {
    const { mash } = joined(cutsOf(media.videos, 3, 20))
    yield ['Three 20 s cuts', await ours(mash)]
    yield ['With --copy', await ours(mash, undefined, '--copy')]
  })

if (wanted('scaling')) {
  const sizes = [
    [6, 2],
    [60, 2],
    [60, 0.2],
  ]
  await compare(async function* () {
    for (const [count, duration] of sizes)
      yield [
        `${count} clips of ${duration} s`,
        await ours(joined(cutsOf(media.videos, count, duration)).mash),
      ]
  })
}

if (wanted('joins')) await joinQuality(media)

if (wanted('estimate')) await estimateErrors(media)
