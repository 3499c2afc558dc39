import { createCanvas, ImageData, type Canvas } from '@napi-rs/canvas'
import type { Context2D } from '../../lib/paint/context.ts'
import type { Align, HeaderLine } from './header.ts'
import type { Layout } from './layout.ts'
import type { Pen } from './pen.ts'

export interface PageStyle {
  layout: Layout
  /** From front to back. */
  backgrounds: string[]
  titlePen: Pen
  timePen: Pen
}

export interface PageContent {
  header: HeaderLine[]
  thumbnails: { label: string; pixels: Buffer }[]
}

/** `m:ss`, or `h:mm:ss` in a long video, with a fraction only where the time has one. */
export function timeLabel(time: number, duration: number): string {
  const milliseconds = Math.round(time * 1000)
  const clock = new Date(milliseconds)
    .toISOString()
    .slice(14, 23)
    .replace(/\.?0*$/, '')
  return duration < 3600 ? clock : `${Math.floor(milliseconds / 3_600_000)}:${clock}`
}

/** The texts of a line share its width: one that is too long gives way to a shorter one. */
function fitLine(
  { left = '', center = '', right = '' }: HeaderLine,
  pen: Pen,
  width: number,
): Record<Align, string> {
  const gap = pen.lineHeight / 2
  const taken = (text: string, most = Infinity): number => (text ? Math.min(pen.width(text), most) + gap : 0)
  if (center) {
    const middle = pen.shorten(center, width - 2 * Math.max(taken(left, width / 3), taken(right, width / 3)))
    const side = (width - pen.width(middle)) / 2 - gap
    return {
      left: left && pen.shorten(left, side + 0.01),
      center: middle,
      right: right && pen.shorten(right, side + 0.01),
    }
  }
  const end = right && pen.shorten(right, width - taken(left, width / 2))
  return { left: left && pen.shorten(left, width - taken(end) + 0.01), center, right: end }
}

function drawHeader(
  context: Context2D,
  lines: readonly HeaderLine[],
  pen: Pen,
  { page, margin }: Layout,
): void {
  const anchors = { left: margin, center: page.width / 2, right: page.width - margin }
  lines.forEach((line, row) => {
    const texts = fitLine(line, pen, page.width - 2 * margin)
    for (const align of ['left', 'center', 'right'] as const)
      pen.draw(context, texts[align], anchors[align], margin + row * pen.lineHeight, align)
  })
}

export function drawPage(
  { header, thumbnails }: PageContent,
  { layout, backgrounds, titlePen, timePen }: PageStyle,
): Canvas {
  const { page, thumb, columns, headerHeight, margin } = layout
  const canvas = createCanvas(page.width, page.height)
  const context = canvas.getContext('2d')
  const paper = context as unknown as Context2D
  const within = (x: number, y: number, width: number, height: number, draw: () => void): void => {
    context.save()
    context.beginPath()
    context.rect(x, y, width, height)
    context.clip()
    draw()
    context.restore()
  }
  const place = (index: number): [x: number, y: number] => [
    (index % columns) * thumb.width,
    headerHeight + Math.floor(index / columns) * thumb.height,
  ]
  thumbnails.forEach(({ pixels, label }, index) => {
    const [x, y] = place(index)
    const data = new Uint8ClampedArray(pixels.buffer, pixels.byteOffset, pixels.length)
    context.putImageData(new ImageData(data, thumb.width, thumb.height), x, y)
    // The two pixels are for the label's outline, and keep it off the next thumbnail.
    const inset = margin + 2
    within(x, y, thumb.width, thumb.height, () =>
      timePen.draw(
        paper,
        label,
        x + thumb.width - inset,
        y + thumb.height - inset - timePen.lineHeight,
        'right',
      ),
    )
  })
  within(0, 0, page.width, headerHeight, () => drawHeader(paper, header, titlePen, layout))
  // Last and from behind, so that it shows through a video with alpha.
  context.globalCompositeOperation = 'destination-over'
  for (const color of backgrounds) {
    context.fillStyle = color
    context.fillRect(0, 0, page.width, page.height)
  }
  return canvas
}
