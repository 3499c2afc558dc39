// npm run bench render -- [NAME ...] [--rounds N] [--no-melt]
import { statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { findProgram } from '../scripts/setup/programs.mjs'
import { cliPath } from '../tests/support/cli.ts'
import { scratchFolder } from '../tests/support/folders.ts'
import { bt709Tags, ffmpegPath } from '../tests/support/media.ts'
import { footage } from './render/footage.ts'
import { likeness, measure, median, type Measure } from './render/measure.ts'
import { cutsOf, joined, workloads, type Workload } from './render/workloads.ts'

const options = { rounds: { type: 'string', default: '3' }, 'no-melt': { type: 'boolean' } } as const
const { values, positionals } = parseArgs({ options, allowPositionals: true })
const wanted = (name: string) => !positionals.length || positionals.includes(name)
const rounds = Number(values.rounds)
const folder = scratchFolder()
const media = footage()
const [ourFile, floorFile, meltFile] = ['ours', 'floor', 'melt'].map((name) => join(folder, `${name}.mp4`))
const ratio = (a: number, b: number) => `${(a / b).toFixed(2)}×`

function ours(mash: object, cache = scratchFolder(), ...flags: string[]) {
  writeFileSync(join(folder, 'mash.json'), JSON.stringify(mash))
  return measure(process.execPath, [
    cliPath,
    'render',
    join(folder, 'mash.json'),
    '-o',
    ourFile,
    '--cache',
    cache,
    '--json',
    ...flags,
  ])
}

function floor({ floor }: Workload) {
  const video = [
    '-c:v',
    'libx264',
    '-preset',
    'veryfast',
    '-crf',
    '23',
    '-pix_fmt',
    'yuv420p',
    '-r',
    '30',
    ...bt709Tags,
  ]
  const sound = ['-c:a', 'aac', '-b:a', '192k', '-aac_coder', 'fast']
  return measure(ffmpegPath, [
    '-v',
    'error',
    '-y',
    ...floor,
    '-map',
    '[v]',
    '-map',
    '[a]',
    ...video,
    ...sound,
    '-movflags',
    '+faststart',
    floorFile,
  ])
}

function melt({ melt }: Workload) {
  const encoder = [
    'vcodec=libx264',
    'preset=veryfast',
    'crf=23',
    'pix_fmt=yuv420p',
    'acodec=aac',
    'ab=192k',
    'aac_coder=fast',
    'movflags=+faststart',
    'threads=0',
  ]
  return measure(findProgram('melt'), [
    '-quiet',
    '-profile',
    'atsc_1080p_30',
    ...melt,
    '-consumer',
    `avformat:${meltFile}`,
    'real_time=-1',
    ...encoder,
  ])
}

console.log(`1080p30, x264 veryfast crf 23, ${media.kind} footage, median of ${rounds}\n`)
console.log(
  '| Workload | Floor | Ours | To floor | To melt | Our memory | Floor memory | SSIM to floor | melt SSIM | Size to floor |',
)
for (const [name, make] of Object.entries(workloads(media, folder)).filter(([name]) => wanted(name))) {
  const workload = await make()
  const taken: Record<string, Measure[]> = { floor: [], ours: [], melt: [] }
  for (let round = 0; round < rounds; round++) {
    taken.floor.push(await floor(workload))
    taken.ours.push(await ours(workload.mash))
    if (!values['no-melt']) taken.melt.push(await melt(workload))
  }
  const [base, own] = [median(taken.floor), median(taken.ours)]
  const cells = [
    name,
    `${base.seconds.toFixed(1)} s`,
    `${own.seconds.toFixed(1)} s`,
    ratio(own.seconds, base.seconds),
    taken.melt.length ? ratio(own.seconds, median(taken.melt).seconds) : '',
    `${own.megabytes.toFixed(0)} MB`,
    `${base.megabytes.toFixed(0)} MB`,
    likeness(ourFile, floorFile).toFixed(3),
    taken.melt.length ? likeness(meltFile, floorFile).toFixed(3) : '',
    ratio(statSync(ourFile).size, statSync(floorFile).size),
  ]
  console.log(`| ${cells.join(' | ')} |`)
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

if (wanted('scaling'))
  for (const [count, duration] of [
    [3, 5],
    [30, 0.1],
  ])
    await compare(async function* () {
      for (const times of [1, 10])
        yield [
          `${count * times} clips of ${duration} s`,
          await ours(joined(cutsOf(media.videos, count * times, duration)).mash),
        ]
    })
