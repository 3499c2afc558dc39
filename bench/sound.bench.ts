// The mixer against one FFmpeg that only decodes as much sound. Usage: npm run bench sound [SECONDS]
import { join } from 'node:path'
import { graphFile } from '../server/media/fingerprint.ts'
import { probeFile } from '../server/media/probe.ts'
import { mixSound } from '../server/rendering/sound/mix.ts'
import { scratchFolder } from '../tests/support/folders.ts'
import { runFfmpeg } from '../tests/support/media.ts'

const seconds = Number(process.argv[2] ?? 60)
const path = join(scratchFolder(), 'noise.m4a')
runFfmpeg([
  '-f',
  'lavfi',
  '-i',
  `anoisesrc=c=pink:a=0.3:r=44100:d=${seconds}`,
  '-ac',
  '2',
  '-aac_coder',
  'fast',
  path,
])
const files = new Map([['src:noise', await probeFile(await graphFile(path, 'noise'))]])

/** `count` clips end to end over `length` seconds, cut from all over the source. */
function plan(count: number, length: number, speed = 1) {
  const duration = length / count
  return Array.from({ length: count }, (_, index) => ({
    clipId: String(index),
    source: 'src:noise',
    start: index * duration,
    duration,
    trim: (index * 7.31) % seconds,
    speed,
    loop: true,
    sourceDuration: seconds,
    envelope: [{ time: 0, gain: 0.8 }],
  }))
}

async function time(work: () => unknown): Promise<number> {
  const runs = []
  for (let run = 0; run < 3; run++) {
    const start = performance.now()
    await work()
    runs.push((performance.now() - start) / 1000)
  }
  return runs.sort((a, b) => a - b)[1]
}

const floor = await time(() => runFfmpeg(['-i', path, '-ar', '48000', '-f', 'null', '-']))
const many = 10 * Math.round((2000 * seconds) / 60)
const workloads = [
  ['one clip', plan(1, seconds), seconds],
  ['300 clips', plan(300, seconds), seconds],
  ['one clip at 1.5×', plan(1, seconds, 1.5), seconds],
  ['one clip, with loudness', plan(1, seconds), seconds, -16],
  [`${many / 10} clips`, plan(many / 10, many / 50), many / 50],
  [`${many} clips`, plan(many, many / 5), many / 5],
]
console.log(`Decoding ${seconds} s takes ${floor.toFixed(2)} s.\n`)
console.log(
  '| Mix | Length | Time | × decoding as much | Peak memory so far |\n| --- | --- | --- | --- | --- |',
)
for (const [name, clips, to, loudness] of workloads) {
  const taken = await time(() => mixSound(clips, files, { from: 0, to, loudness }).forEach(() => {}))
  const ratio = taken / ((floor * to) / seconds)
  const memory = Math.round(process.resourceUsage().maxRSS / 1024)
  console.log(`| ${name} | ${to} s | ${taken.toFixed(2)} s | ${ratio.toFixed(2)} | ${memory} MB |`)
}
