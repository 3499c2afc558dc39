// Figures of the renderer that are not its speed.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { render } from '../../server/rendering/render.ts'
import { probeFile, runFfmpeg } from '../../tests/support/media.ts'
import { floor, floorFile, folder, ourFile, ours } from './programs.ts'
import { cutsOf, joined } from './workloads.ts'

interface Footage {
  videos: string[]
  photos: string[]
}

function psnrByFrame(file: string, source: string): number[] {
  const stats = join(folder, 'psnr.txt')
  const graph = `[0:v]settb=1/30,setpts=N[a];[1:v]settb=1/30,setpts=N[b];[a][b]psnr=stats_file=${stats}:shortest=1`
  runFfmpeg(['-i', file, '-i', source, '-lavfi', graph, '-an', '-f', 'null', '-'])
  return [...readFileSync(stats, 'utf8').matchAll(/psnr_avg:([\d.]+)/g)].map(([, value]) => Number(value))
}

/** One long clip, frame by frame against its source: do our joins stand out more than one encoder's own key frames? */
export async function joinQuality({ videos: [src] }: Footage) {
  const workload = joined([{ src, trim: 0, duration: 30 }])
  await floor(workload)
  await ours(workload.mash)
  console.log('\n| 30 s of one clip | Key frames | Mean PSNR | Least | Largest step at a key frame |')
  for (const [name, file] of Object.entries({ Floor: floorFile, Ours: ourFile })) {
    const levels = psnrByFrame(file, src)
    const { packets } = probeFile(file, '-select_streams', 'v', '-show_entries', 'packet=pts_time,flags')
    const keys = packets
      .filter(({ flags }) => flags.includes('K'))
      .map(({ pts_time }) => Math.round(pts_time * 30))
    const steps = keys.slice(1).map((frame) => Math.abs(levels[frame] - levels[frame - 1]))
    const figures = [levels.reduce((a, b) => a + b) / levels.length, Math.min(...levels), Math.max(...steps)]
    console.log(
      `| ${name} | ${keys.length} | ${figures.map((figure) => `${figure.toFixed(1)} dB`).join(' | ')} |`,
    )
  }
}

/** How far the foretold end is from the real one, as a share of the whole time. */
export async function estimateErrors({ videos, photos }: Footage) {
  const cuts = (count: number, duration: number) =>
    joined(cutsOf(videos, count, duration)).mash.tracks[0].clips
  const zoom = [0, 4].map((time) => ({ time, value: 1 + time / 20 }))
  const films = {
    cuts: cuts(6, 5),
    'a title card, slides, cuts and very short clips': [
      { duration: 10, container: { type: 'text', text: 'A title card' } },
      ...photos
        .slice(0, 2)
        .map((src) => ({ duration: 4, content: { src }, container: { width: zoom, height: zoom } })),
      ...cuts(2, 5),
      ...cuts(30, 0.1),
    ],
  }
  const moments = [0.1, 0.25, 0.5, 0.75, 0.9]
  console.log(`\n| Error of the estimate | ${moments.map((share) => `At ${share * 100}%`).join(' | ')} |`)
  for (const [name, clips] of Object.entries(films)) {
    const told: { at: number; end: number }[] = []
    const started = performance.now()
    const now = () => (performance.now() - started) / 1000
    const onProgress = ({ secondsLeft }) => secondsLeft && told.push({ at: now(), end: now() + secondsLeft })
    await render({ tracks: [{ clips }] }, { cache: false, outputs: [{ file: ourFile }], onProgress })
    const total = now()
    const errors = moments.map((share) => told.findLast(({ at }) => at <= share * total)?.end / total - 1)
    const cells = errors.map((error) => (Number.isNaN(error) ? 'none yet' : `${(error * 100).toFixed(0)}%`))
    console.log(`| ${name} | ${cells.join(' | ')} |`)
  }
}
