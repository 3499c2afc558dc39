import { symbol, type VideoStream } from '../../../ffmpeg/index.ts'
import {
  alignOutward,
  boundsOf,
  corners,
  frameBounds,
  grow,
  intersect,
  isEmpty,
  toLocalPoint,
  type Point,
} from '../../../lib/scene/geometry.ts'
import type { Rect, Size } from '../../../lib/scene/types.ts'
import { cropTo } from '../../media/picture.ts'
import { frameRect, hasOpaqueFill } from '../segments/visibility.ts'
import { movingStill } from './moving-still.ts'
import { pictureStrip, type SourceLayer } from './picture.ts'
import { held, samplings, untilSteady, type Sampling, type Sheet, type Stage } from './stage.ts'
import { table } from './table.ts'

/** A moving still that takes less of the frame than this is not worth a thread. */
const leastThreadedShare = 0.1

/** Where the picture lies, if it sits upright and still on whole pixels. */
function restingPlace(frames: readonly SourceLayer[]): Rect | undefined {
  const places = frames.map(({ box, fill }) => frameBounds(box, fill.target))
  const place = alignOutward(grow(places[0]!, -0.25), 1)
  const isThere = (other: Rect): boolean =>
    (['x', 'y', 'width', 'height'] as const).every((side) => Math.abs(other[side] - place[side]) < 1e-3)
  return frames.every(({ box }) => box.rotation % 360 === 0) && places.every(isThere) ? place : undefined
}

function padTo(stream: VideoStream, { width, height }: Size, x = 0, y = 0): VideoStream {
  return stream.filter('pad', { w: width, h: height, x, y, color: 'black@0' })
}

/** Scaling alone does it. Where the picture ends on an odd edge, a margin takes it out to the region's. */
function rested(frames: readonly SourceLayer[], place: Rect, region: Rect, stage: Stage): Sheet {
  const drawn = intersect(place, region)
  const fits = drawn.width === region.width && drawn.height === region.height
  const opaque = hasOpaqueFill(frames[0]!, stage.assets.factsOf)
  const kind = opaque ? 'opaque' : 'alpha'
  const format = (fits ? stage.sampling : samplings.whole)[kind]
  const cut = { ...drawn, x: drawn.x - place.x, y: drawn.y - place.y }
  const { stream, length } = pictureStrip(frames[0]!, frames.length, { size: place, cut, format }, stage)
  if (fits) return { stream, length, region, opaque }
  const margins = {
    left: drawn.x - region.x,
    top: drawn.y - region.y,
    right: region.x + region.width - drawn.x - drawn.width,
    bottom: region.y + region.height - drawn.y - drawn.height,
  }
  // The mask hides the margin. Smearing keeps it from greying the edge's chroma.
  const padded = padTo(stream, region, margins.left, margins.top).filter('fillborders', {
    ...margins,
    mode: 'smear',
  })
  return { stream: padded.filter('format', stage.sampling[kind]), length, region, opaque }
}

/** The size to bring a moving picture to first. Where the scene names none, it is the largest that it shows at. */
function workingSize(frames: readonly SourceLayer[], stage: Stage): Size {
  const { fill, effects } = frames[0]!
  if (fill.raster && !effects.length) return fill.raster
  const { facts } = stage.assets.file(fill.source)
  const own = fill.raster ?? { width: facts.width * fill.crop.width, height: facts.height * fill.crop.height }
  const side = (name: keyof Size): number => {
    const largest = Math.max(...frames.map((frame) => frame.fill.target[name]))
    // Resampling twice softens a picture, so one that is nearly the right size is left as it is.
    return Math.max(2, Math.round(largest > own[name] * 0.6 ? own[name] : largest))
  }
  return { width: side('width'), height: side('height') }
}

/** Sub-pixel movement, zoom and rotation. Edge pixels repeat, which the mask then hides. */
function warped(frames: readonly SourceLayer[], region: Rect, stage: Stage): Sheet {
  const size = workingSize(frames, stage)
  const poses = untilSteady(frames.map(({ box, fill }) => ({ box, target: fill.target })))
  const toPicture = ({ box, target }: (typeof poses)[number], point: Point): Point => {
    const [x, y] = toLocalPoint(box, point)
    return [((x - target.x) / target.width) * size.width, ((y - target.y) / target.height) * size.height]
  }
  const views = poses.map((pose) => boundsOf(corners(region).map((corner) => toPicture(pose, corner))))
  const seen = boundsOf(views.flatMap(corners))
  const needed = intersect(alignOutward(grow(seen, 3), 2), frameRect(size))
  // A turned picture can miss a region that its upright bounds reach.
  const cut = isEmpty(needed) ? frameRect({ width: 1, height: 1 }) : needed
  const { fill, effects } = frames[0]!
  const isUpright = poses.every(({ box }) => box.rotation === 0)
  const opaque = hasOpaqueFill(frames[0]!, stage.assets.factsOf)
  const isLarge = region.width * region.height >= stage.frame.width * stage.frame.height * leastThreadedShare
  if (fill.time === undefined && !effects.length && opaque && isUpright && isLarge && poses.length > 1)
    return movingStill(frames[0]!, { size, cut, views }, region, stage)

  // Turned, half-size chroma planes would land beside the luma.
  const isPlain = cut.width % 2 === 0 && cut.height % 2 === 0 && isUpright
  const sampling: Sampling = isPlain ? stage.sampling : samplings.whole
  const kind = opaque ? 'opaque' : 'alpha'
  const picture = pictureStrip(frames[0]!, frames.length, { size, cut, format: sampling[kind] }, stage)

  // The filter's output is the size of its input, so both must hold the picture and the region.
  const side = (name: keyof Size): number => Math.max(cut[name], region[name])
  const canvas = { x: 0, y: 0, width: side('width'), height: side('height') }
  // A rim of repeated pixels keeps the padding from bleeding into the picture's edge.
  const rim = (name: keyof Size): number => Math.min(2, cut[name], canvas[name] - cut[name])
  const [right, bottom] = [rim('width'), rim('height')]
  const rimmed = padTo(picture.stream, { width: cut.width + right, height: cut.height + bottom })
  const stream =
    right || bottom
      ? padTo(rimmed.filter('fillborders', { right, bottom, mode: 'smear' }), canvas)
      : picture.stream

  // It takes each corner of its output to a place in its input, counting from the centres of pixels.
  const frame = symbol('on').sub(1)
  const options = corners(canvas).flatMap(([x, y], corner) => {
    const places = poses.map((pose) => toPicture(pose, [region.x + x + 0.5, region.y + y + 0.5]))
    const along = (axis: 0 | 1, origin: number): ReturnType<typeof table> => {
      const values = places.map((place) => place[axis] - origin - 0.5)
      return table(poses.length === 1 ? values : frames.map((_, at) => values[at] ?? values.at(-1)!), frame)
    }
    return [[`x${corner}`, along(0, cut.x)] as const, [`y${corner}`, along(1, cut.y)] as const]
  })
  const length = Math.max(picture.length, poses.length)
  const moved = held({ stream, length: picture.length }, length).filter('perspective', [
    { ...Object.fromEntries(options), eval: poses.length === 1 ? 'init' : 'frame' },
  ])
  const fitted = cropTo(moved, frameRect(region), canvas).filter('format', stage.sampling[kind])
  return { stream: fitted, length, region, opaque }
}

/** Brings a layer's picture onto `region`. Any of that which it does not reach is left for the mask to hide. */
export function placePicture(frames: readonly SourceLayer[], region: Rect, stage: Stage): Sheet {
  const place = restingPlace(frames)
  return place ? rested(frames, place, region, stage) : warped(frames, region, stage)
}
