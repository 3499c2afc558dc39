import {
  Command,
  output,
  symbol,
  call,
  type Options,
  type OutputNode,
  type OutputTarget,
} from '../../../ffmpeg/index.ts'
import { toSeconds, type FrameRange } from '../../../lib/mash/time.ts'
import type { Scene, SourceFill } from '../../../lib/scene/types.ts'
import { openInput, stallTimeout } from '../../media/input.ts'
import { isUpright } from '../../media/orientation.ts'
import { videoOf } from '../../media/picture.ts'
import { needsColorTable } from '../../media/tone-map.ts'
import type { MediaFile } from '../../media/types.ts'
import type { FrameIndex } from '../frame-index.ts'
import { inParallel } from '../parallel.ts'
import { partKey } from '../parts.ts'
import { runCommand } from '../run.ts'
import { visibleAt, type Reel } from '../segments/reel.ts'
import { videoFills } from '../segments/sections.ts'
import { frameRect, isUnmasked } from '../segments/visibility.ts'
import { bt709Options, timingOptions } from './encode.ts'
import { reorderDepth, type PlacedPart } from './join.ts'
import { pictureWeight } from './output.ts'
import type { OutputSettings } from './settings.ts'

/** Frames of the mash that are a source's frames one for one, from its frame `first` on. */
interface Run extends FrameRange {
  first: number
}

const idrUnit = 5
const stretchesAtOnce = 4

/** Why a file's packets cannot go into this output, if they cannot. */
function mismatch(file: MediaFile, { mash }: Reel): string | undefined {
  const { codec, pixelFormat, width, height, pixelAspect, orientation, color, interlaced } = videoOf(file)
  if (codec !== 'h264' || pixelFormat !== 'yuv420p')
    return `it is ${codec} in ${pixelFormat}, not h264 in yuv420p`
  if (!['mov', 'matroska', 'mpegts'].includes(file.format) || file.clock || videoOf(file).lag)
    return `its container (${file.format}) does not time each frame`
  if (width !== mash.width || height !== mash.height)
    return `it is ${width}x${height}, not ${mash.width}x${mash.height}`
  if (pixelAspect !== 1 || !isUpright(orientation))
    return 'it is stored turned, mirrored or with pixels that are not square'
  if (interlaced) return 'it is interlaced'
  if (color.matrix !== 'bt709' || color.fullRange || needsColorTable(color))
    return 'its colours are not limited-range BT.709'
  return undefined
}

/** The fill of a scene that is one video and nothing else, as it is. */
function untouchedFill(scene: Scene): SourceFill | undefined {
  const [layer, ...others] = scene.items
  if (layer?.kind !== 'layer' || layer.fill.kind !== 'source' || others.length) return undefined
  const { fill, box, opacity, effects } = layer
  const { crop, target } = fill
  const fillsFrame =
    target.width === scene.width && target.height === scene.height && isUnmasked(layer, frameRect(scene))
  const isWhole = crop.width === 1 && crop.height === 1 && !fill.flipX && !fill.flipY && box.rotation === 0
  return fill.speed && fillsFrame && isWhole && opacity === 1 && !effects.length ? fill : undefined
}

function runsIn(reel: Reel, stretch: FrameRange, index: FrameIndex): Run[] {
  const runs: Run[] = []
  for (let frame = stretch.start; frame < stretch.end; frame++) {
    const fill = untouchedFill(visibleAt(reel, frame))
    if (!fill) continue
    const shown = index.frameAt(fill.time ?? 0)
    const run = runs.at(-1)
    if (run?.end === frame && run.first + frame - run.start === shown) run.end++
    else runs.push({ start: frame, end: frame + 1, first: shown })
  }
  return runs
}

/**
 * The numbers of the frames at which the file can be cut: key frames that split it both in the order of decoding
 * and in that of showing. The end counts as one. `tooDeep` lists frames that are decoded too late for the join.
 */
function cutPoints({ packets, times }: FrameIndex): { cuts: number[]; tooDeep: number[] } {
  const numbers = new Map([...times].map((time, number) => [time, number]))
  const [cuts, tooDeep]: [number[], number[]] = [[], []]
  let [decoded, latest] = [0, -1]
  packets.time.forEach((time, at) => {
    const number = packets.hidden[at] ? undefined : numbers.get(time)
    // A packet that is not shown spoils the group that it is in.
    if (number === undefined) return void (decoded && tooDeep.push(decoded - 1))
    if (packets.key[at] && number === decoded && latest < number) cuts.push(number)
    if (decoded - number > reorderDepth) tooDeep.push(number)
    latest = Math.max(latest, number)
    decoded++
  })
  return { cuts: [...cuts, times.length], tooDeep }
}

/** The packets of frames `first` up to `last`, through further bitstream filters. */
function packetsOf(
  file: MediaFile,
  { times }: FrameIndex,
  [first, last]: [number, number],
  filters: string[],
  target: OutputTarget,
  options: Options & object,
): OutputNode {
  const { index, keyTimes, seekTimes } = videoOf(file)
  const key = keyTimes.findLastIndex((time) => time <= times[first]! + 1e-6)
  // Wide enough for timestamps that are rounded to the output's time base.
  const margin = 5e-4
  const [from, to] = [times[first]! + file.origin - margin, times[last - 1]! + file.origin + margin]
  const outside = call('not', call('between', symbol('pts').mul(symbol('tb')), from, to))
  const keep = `noise=drop=${outside.toString().replaceAll(',', '\\,')}`
  const stream = openInput(file, { seek: key > 0 ? seekTimes[key] : undefined }).select(index, 'video')
  return output(stream, target, {
    c: 'copy',
    to: to + margin,
    'bsf:v': [keep, ...filters].join(),
    avoid_negative_ts: 'disabled',
    ...options,
  })
}

/** Which of these frames are IDR frames. Other key frames do not reset the decoder, so nothing may be cut at them. */
async function idrFrames(
  file: MediaFile,
  index: FrameIndex,
  range: [number, number],
  signal: AbortSignal,
): Promise<Set<number>> {
  const listing = packetsOf(
    file,
    index,
    range,
    [`filter_units=pass_types=${idrUnit}`],
    { url: 'pipe:1' },
    { f: 'framecrc' },
  )
  const text = (await new Command(listing).run({ signal, stallTimeout })).stdout.toString()
  const [, ticks, second] = /^#tb 0: (\d+)\/(\d+)/m.exec(text) ?? []
  const stamps = [...text.matchAll(/^0, *-?\d+, *(-?\d+), *-?\d+, *[1-9]/gm)]
  return new Set(
    stamps.map(([, pts]) => index.frameAt((Number(pts) * Number(ticks)) / Number(second) - file.origin)),
  )
}

async function copiedPart(
  file: MediaFile,
  index: FrameIndex,
  run: Run,
  settings: OutputSettings,
): Promise<PlacedPart> {
  const count = run.end - run.start
  const { fps } = settings.mash
  const zero = index.times[run.first]! + file.origin
  const shift = `-(${zero})/TB`
  const filters = [
    `setts=pts=PTS${shift}:dts=(N-${reorderDepth})*${toSeconds(1, fps)}/TB`,
    'h264_metadata=video_full_range_flag=0:colour_primaries=1:transfer_characteristics=1:matrix_coefficients=1',
  ]
  const options = {
    ...bt709Options,
    f: 'mp4',
    ...timingOptions(fps),
    map_metadata: -1,
    map_chapters: -1,
  }
  const part = {
    key: await partKey('segment', ['copy', file.fingerprint, run.first, count, options]),
    kind: 'segment' as const,
    copied: true,
    weight: pictureWeight(settings, count) * 0.02,
    async render(target: string, step: Parameters<typeof runCommand>[1]): Promise<void> {
      await runCommand(
        packetsOf(file, index, [run.first, run.first + count], filters, target, options),
        step,
        { frames: count },
      )
    },
  }
  return { start: run.start, end: run.end, part }
}

/** The whole groups of pictures in one stretch that can be copied, or why none can. */
async function copiesIn(
  reel: Reel,
  stretch: FrameRange,
  settings: OutputSettings,
  signal: AbortSignal,
): Promise<PlacedPart[] | string> {
  const [fill] = videoFills(visibleAt(reel, stretch.start))
  if (!fill) return []
  const file = reel.assets.file(fill.source)
  const refusal = (reason: string): string =>
    `Some or all of "${file.name}" is encoded, not copied: ${reason}`
  const reason = mismatch(file, reel)
  if (reason) return refusal(reason)
  const index = await reel.assets.frameIndex(fill.source)
  const runs = runsIn(reel, stretch, index)
  if (!runs.length) return refusal('its picture is changed or has layers over it')

  const { cuts, tooDeep } = cutPoints(index)
  const frame = toSeconds(1, reel.mash.fps)
  const copies: PlacedPart[] = []
  let why =
    runs.length > 1
      ? "its frames do not fall one for one on the output's"
      : 'no whole closed group of pictures lies in the cut'
  for (const run of runs) {
    const candidates = cuts.filter((cut) => cut >= run.first && cut <= run.first + run.end - run.start)
    if (candidates.length < 2) continue
    const idr = await idrFrames(
      file,
      index,
      [candidates[0]!, Math.min(index.times.length, candidates.at(-1)! + 1)],
      signal,
    )
    const safe = candidates.filter((cut) => idr.has(cut) || cut === index.times.length)
    const [first = 0, last = 0] = [safe[0], safe.at(-1)]
    if (last <= first) continue
    // The join rounds each timestamp to the nearest frame of the output.
    const isEven = index.times
      .subarray(first, last)
      .every((time, at) => Math.abs(time - index.times[first]! - at * frame) < frame * 0.45)
    if (!isEven) why = 'its frames are not evenly spaced'
    else if (tooDeep.some((number) => number >= first && number < last))
      why = 'its frames are stored too far out of order'
    else {
      const start = run.start + first - run.first
      copies.push(await copiedPart(file, index, { start, end: start + last - first, first }, settings))
    }
  }
  return copies.length ? copies : refusal(why)
}

/** The parts of an output that can be a source's own packets, in order. Where none can, a warning says why. */
export async function copiedParts(
  reel: Reel,
  stretches: readonly FrameRange[],
  settings: OutputSettings,
): Promise<PlacedPart[]> {
  const { warnings } = reel.assets
  if (settings.format !== 'mp4' && settings.format !== 'mov') {
    warnings.add(`Nothing is copied: only MP4 and MOV output can take a source's H.264 packets`)
    return []
  }
  const copies: PlacedPart[] = []
  await inParallel(stretches, stretchesAtOnce, undefined, async (stretch, signal) => {
    const found = await copiesIn(reel, stretch, settings, signal)
    if (typeof found === 'string') warnings.add(found)
    else copies.push(...found)
  })
  if (!copies.length && ![...reel.assets.files.values()].some(({ video }) => video))
    warnings.add('Nothing is copied: the mash has no video clips')
  return copies.sort((a, b) => a.start - b.start)
}
