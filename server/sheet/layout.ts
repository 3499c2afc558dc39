import { InputError } from '../../lib/errors.ts'
import { checkLimit, type Limits } from '../../lib/mash/limits.ts'
import type { Size } from '../../lib/scene/types.ts'
import { conflict, type SheetOptions } from './options.ts'

export interface Layout {
  page: Size
  thumb: Size
  columns: number
  rows: number
  headerHeight: number
  margin: number
}

const defaults = { columns: 8, rows: 7, thumbWidth: 240, margin: 1 }
const knownHeights: Partial<Record<number, number>> = {
  2560: 1440,
  1920: 1080,
  1600: 900,
  1280: 720,
  640: 360,
}

function thumbSize({ thumbsWidth, thumbsHeight, thumbsCols, imageWidth }: SheetOptions, video: Size): Size {
  const aspect = video.width / video.height
  const fromPage = imageWidth && Math.floor(imageWidth / (thumbsCols ?? defaults.columns))
  const width = Math.max(
    1,
    thumbsWidth ?? (thumbsHeight ? Math.round(thumbsHeight * aspect) : (fromPage ?? defaults.thumbWidth)),
  )
  return { width, height: thumbsHeight ?? Math.max(1, Math.round(width / aspect)) }
}

/** `textHeight` is that of all the header's rows, whatever their conditions, so that pages are alike. */
export function layOutSheet(options: SheetOptions, video: Size, textHeight: number, limits: Limits): Layout {
  const { imageWidth, imageHeight, thumbsWidth, thumbsHeight, margin = defaults.margin } = options
  const thumb = thumbSize(options, video)
  const headerHeight = options.headerHeight ?? (textHeight && textHeight + 2 * margin)
  const across =
    imageWidth && (thumbsWidth ?? thumbsHeight) ? Math.floor(imageWidth / thumb.width) : defaults.columns
  const down = imageHeight ? Math.floor((imageHeight - headerHeight) / thumb.height) : defaults.rows
  const columns = options.thumbsCols ?? Math.max(1, across)
  const rows = options.thumbsRows ?? Math.max(1, down)
  const needed = { width: columns * thumb.width, height: headerHeight + rows * thumb.height }
  if (imageWidth && needed.width > imageWidth)
    throw conflict(
      `imageWidth ${imageWidth} conflicts with thumbsCols ${columns} and thumbsWidth ${thumb.width}, which need ${needed.width}`,
    )
  if (imageHeight && needed.height > imageHeight)
    throw conflict(
      `imageHeight ${imageHeight} conflicts with thumbsRows ${rows}, thumbsHeight ${thumb.height} and headerHeight ${headerHeight}, which need ${needed.height}`,
    )
  const width = imageWidth ?? needed.width
  const known = options.preferKnownSizes === false ? undefined : knownHeights[width]
  const page = { width, height: imageHeight ?? Math.max(needed.height, known ?? 0) }
  checkLimit(limits, 'side', page.width, "The sheet's width")
  checkLimit(limits, 'side', page.height, "The sheet's height")
  return { page, thumb, columns, rows, headerHeight, margin }
}

/** Seconds from the video's start. They keep off its very ends, which are often blank. */
export function sampleTimes(options: SheetOptions, duration: number, perPage: number): number[] {
  const { thumbsSamples = [], thumbsInterval, thumbsCount = perPage } = options
  const late = thumbsSamples.findIndex((time) => time > duration)
  if (late >= 0) {
    const expected = `at most the video's length, ${Number(duration.toFixed(3))} s`
    throw new InputError(
      `thumbsSamples[${late}]: found ${thumbsSamples[late]}, but expected ${expected}`,
      'invalid_options',
    )
  }
  if (thumbsSamples.length) return [...thumbsSamples]
  // The last whole second that is not the end itself, give or take a container's padding.
  const last = Math.ceil(duration - 0.1) - 1
  if (last < 1) return [duration / 2]
  if (thumbsInterval !== undefined) {
    const step = Math.max(1, thumbsInterval)
    return Array.from(
      { length: Math.max(1, Math.ceil((duration - 0.1 - 1) / step)) },
      (_, index) => 1 + index * step,
    )
  }
  const length = Math.min(thumbsCount, last)
  return Array.from({ length }, (_, index) => 1 + Math.round((index * (last - 1)) / Math.max(1, length - 1)))
}
