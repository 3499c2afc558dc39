import type { VideoStream } from '../../../ffmpeg/index.ts'
import type { Layer, Rect, Size, SourceFill } from '../../../lib/scene/types.ts'
import { planCut, wholePicture } from '../../media/cut.ts'
import { cropTo, showPicture, type PictureFormat } from '../../media/picture.ts'
import { readStill } from '../../media/still.ts'
import { applyEffects, formatOf, needsRgb, rgbToYuv } from './effects.ts'
import { rawStrip } from './raw.ts'
import type { Sampling, Stage, Strip } from './stage.ts'

export type SourceLayer = Layer & { fill: SourceFill }

/** The part `cut` of a fill's picture, once that is cropped, flipped and scaled to `size`. */
export interface PictureWish {
  size: Size
  cut: Rect
  format: Sampling['opaque' | 'alpha']
}

/** `crop` is in fractions of the upright source. */
function sourceStrip(
  fill: SourceFill,
  length: number,
  crop: Rect,
  size: Size,
  format: PictureFormat,
  stage: Stage,
): Strip {
  const file = stage.assets.file(fill.source)
  if (fill.time !== undefined) {
    const video = stage.videos.read(fill, length)
    return { ...video, stream: showPicture(video.stream, file, { crop, size, format }) }
  }
  const { stream } = rawStrip([file], () => readStill(file, { crop, size }), {
    format: 'rgba',
    size,
    fps: stage.fps,
  })
  return {
    stream: format.startsWith('yuv') ? rgbToYuv(stream, format) : stream.filter('format', format),
    length: 1,
  }
}

function flipped(stream: VideoStream, { flipX, flipY }: SourceFill): VideoStream {
  const across = flipX ? stream.filter('hflip') : stream
  return flipY ? across.filter('vflip') : across
}

/** The fractions of the source that show in `cut`, once the fill's picture is cropped, flipped and scaled to `size`. */
export function sourcePart({ crop, flipX, flipY }: SourceFill, size: Size, cut: Rect): Rect {
  const x = flipX ? size.width - cut.x - cut.width : cut.x
  const y = flipY ? size.height - cut.y - cut.height : cut.y
  return {
    x: crop.x + (x / size.width) * crop.width,
    y: crop.y + (y / size.height) * crop.height,
    width: (cut.width / size.width) * crop.width,
    height: (cut.height / size.height) * crop.height,
  }
}

/** `length` frames of a layer's picture, with its effects. */
export function pictureStrip(
  { fill, effects }: SourceLayer,
  length: number,
  wish: PictureWish,
  stage: Stage,
): Strip {
  const { size, cut, format } = wish
  const { crop, raster = size } = fill
  const cutSize = { width: cut.width, height: cut.height }
  if (!effects.length) {
    const strip = sourceStrip(fill, length, sourcePart(fill, size, cut), cutSize, format, stage)
    return { ...strip, stream: flipped(strip.stream, fill) }
  }
  const hasAlpha = stage.assets.file(fill.source).facts.hasAlpha ?? false
  const isRgb =
    effects.map((effect) => needsRgb(effect, hasAlpha)).find((need) => need !== undefined) ?? false
  const strip = sourceStrip(fill, length, crop, raster, formatOf({ isRgb, hasAlpha }), stage)
  const changed = applyEffects({ stream: strip.stream, size: raster, isRgb, hasAlpha }, effects)
  const { outer, scaled, inner } = planCut(
    raster,
    sourcePart({ ...fill, crop: wholePicture }, size, cut),
    cutSize,
  )
  const resized = cropTo(changed.stream, outer, raster)
    .filter('scale', { w: scaled.width, h: scaled.height, flags: 'bilinear+accurate_rnd' })
    .filter('format', formatOf(changed))
  const picture = flipped(cropTo(resized, inner, scaled), fill)
  return { ...strip, stream: changed.isRgb ? rgbToYuv(picture, format) : picture.filter('format', format) }
}
