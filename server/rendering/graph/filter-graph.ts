import { call, filter, symbol, type Expression, type VideoStream } from '../../../ffmpeg/index.ts'
import { toHex, type Rgba } from '../../../lib/mash/color.ts'
import type { FrameRange } from '../../../lib/mash/time.ts'
import type { Dissolve, Layer, Scene } from '../../../lib/scene/types.ts'
import { DecoderPlan } from '../segments/decoders.ts'
import { scenesOf, type Reel } from '../segments/reel.ts'
import { videoFills } from '../segments/sections.ts'
import { frameRect } from '../segments/visibility.ts'
import { layerSheet } from './layer.ts'
import { masked } from './mask.ts'
import { colorStrip, levelStrip, tagBt709 } from './raw.ts'
import { combine, held, renumber, type Sampling, type Sheet, type Stage, type Strip } from './stage.ts'
import { table } from './table.ts'
import { VideoReader } from './video-reader.ts'

/** The picture so far. While `bare` is set, it is nothing but that background colour. */
type Backdrop = Strip & { bare?: Rgba }

/** Lays a sheet on its region, moved by its offsets. */
function overlaid(beneath: Strip, sheet: Sheet, { fps, sampling }: Stage): Strip {
  const { region, offsets = [[0, 0]] } = sheet
  // Versions of FFmpeg number the frames differently here, but agree on their times.
  const frame = call('round', symbol('t').mul(fps))
  const along = (axis: 0 | 1, origin: number): Expression | number => {
    const places = offsets.map((offset) => origin + offset[axis])
    return places.length > 1 ? call('round', table(places, call('min', frame, places.length - 1))) : origin
  }
  const place = { x: along(0, region.x), y: along(1, region.y), eval: offsets.length > 1 ? 'frame' : 'init' }
  return combine(beneath, { ...sheet, length: Math.max(sheet.length, offsets.length) }, (main, top) =>
    main.filter('overlay', [{ ...place, format: sampling.overlay }], top).filter('format', sampling.opaque),
  )
}

function over(beneath: Backdrop, sheet: Sheet | undefined, stage: Stage): Backdrop {
  if (!sheet) return beneath
  if (sheet.offsets) return overlaid(beneath, sheet, stage)
  const { frame } = stage
  const { stream, length, opaque, region } = sheet
  const { x, y } = region
  if (opaque && region.width === frame.width && region.height === frame.height) return { stream, length }
  // `pad` is the quickest, but in FFmpeg 5.1 it converts its colour by BT.601, which is right only for greys.
  const { bare } = beneath
  if (opaque && bare && bare[0] === bare[1] && bare[1] === bare[2]) {
    const color = toHex(bare).replace('#', '0x')
    return { stream: stream.filter('pad', { w: frame.width, h: frame.height, x, y, color }), length }
  }
  return overlaid(beneath, sheet, stage)
}

function dissolve(beneath: Backdrop, frames: readonly Dissolve[], stage: Stage): Backdrop {
  const side = (name: 'from' | 'to'): Backdrop => {
    let picture = beneath
    for (const at of frames[0]![name].keys())
      picture = over(
        picture,
        layerSheet(
          frames.map((frame) => frame[name][at]!),
          stage,
        ),
        stage,
      )
    return picture
  }
  const amounts = levelStrip(
    frames.map(({ amount }) => amount),
    stage.frame,
    stage,
  )
  const arriving = masked({ ...side('to'), region: stage.frame, opaque: true }, amounts, stage)
  return over(side('from'), arriving, stage)
}

/** One section: the same layers throughout, with `scenes` saying how they are on each frame. */
function filterGraph(scenes: readonly Scene[], stage: Stage): VideoStream {
  const { color, items } = scenes[0]!
  let picture: Backdrop = { ...colorStrip([color], stage.frame, stage), bare: color }
  for (const [at, { kind }] of items.entries()) {
    const frames = scenes.map((scene) => scene.items[at])
    picture =
      kind === 'layer'
        ? over(picture, layerSheet(frames as Layer[], stage), stage)
        : dissolve(picture, frames as Dissolve[], stage)
  }
  return held({ ...picture, stream: picture.stream.filter('setsar', 1) }, scenes.length)
}

/** The frames of a segment's sections, whose text was loaded when it was planned, as one stream of limited-range BT.709. */
export async function filterGraphs(
  reel: Reel,
  sections: readonly FrameRange[],
  sampling: Sampling,
): Promise<VideoStream> {
  const { assets, mash } = reel
  const scenes = sections.map((section) => scenesOf(reel, section))
  const plan = new DecoderPlan(reel)
  for (const frames of scenes) await plan.add(frames.length, videoFills(frames[0]!))
  const videos = new VideoReader(plan, mash.fps)
  const stage = { frame: frameRect(mash), fps: mash.fps, sampling, assets, videos }
  const streams = scenes.map((frames) => filterGraph(frames, stage))
  const joined =
    streams.length > 1 ? filter('concat', streams, { n: streams.length, v: 1, a: 0 }) : streams[0]!
  return tagBt709(renumber(joined, mash.fps))
}
