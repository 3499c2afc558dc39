import { html } from 'lit'
import { repeat } from 'lit/directives/repeat.js'
import { clamp } from '../../lib/edit/clips.ts'
import type { Content, SourceFacts, SourceKey } from '../../lib/mash/types.ts'
import { sourceTimeAt } from '../../lib/scene/layers.ts'
import { styleMap } from '../shell/style-map.ts'
import type { Sources } from '../state/editor.ts'
import { painted } from './painted.ts'

/** A clip's source along the timeline. Pixels count from the clip's start. */
export interface Strip {
  sources: Sources
  source: SourceKey
  facts: SourceFacts
  content: Content
  pixelsPerSecond: number
  /** The pixels to fill. */
  from: number
  to: number
  height: number
}

const waveTile = 256

interface Cell {
  index: number
  left: number
}

/** Cells lie on a grid of the source's own time, so a trim or a move slides them and repaints none. */
function cellsOf(
  { content: { trim = 0, speed = 1 }, pixelsPerSecond, from, to }: Strip,
  width: number,
): Cell[] {
  const skipped = (trim / speed) * pixelsPerSecond
  const first = Math.floor((skipped + Math.max(0, from)) / width)
  return Array.from({ length: Math.ceil((skipped + to) / width) - first }, (_, offset) => ({
    index: first + offset,
    left: (first + offset) * width - skipped,
  }))
}

const indexOf = ({ index }: Cell): number => index

type Picture = Awaited<ReturnType<Sources['thumbnail']>>

/** Each source's latest picture, by its facts, which live as long as the source is known. */
const standIns = new WeakMap<SourceFacts, Picture>()
const standInMilliseconds = 80

/** A blank cell whose picture is slow to come shows another of the same source meanwhile. */
async function paintCell(
  canvas: HTMLCanvasElement,
  { facts }: Strip,
  coming: Promise<Picture>,
  signal: AbortSignal,
): Promise<void> {
  const draw = (picture: Picture | undefined): void => {
    if (!picture || signal.aborted) return
    Object.assign(canvas, { width: picture.width, height: picture.height })
    canvas.getContext('2d', { willReadFrequently: true })?.drawImage(picture, 0, 0)
  }
  const waiting = setTimeout(() => canvas.width || draw(standIns.get(facts)), standInMilliseconds)
  const picture = await coming.finally(() => clearTimeout(waiting))
  standIns.set(facts, picture)
  draw(picture)
}

export function renderFilmstrip(strip: Strip): unknown {
  const { sources, source, facts, content, pixelsPerSecond, height } = strip
  const width = Math.round(height * clamp(facts.width / facts.height || 1, 0.5, 2.5))
  const pixelHeight = Math.round(height * Math.min(2, devicePixelRatio))
  // Moments on a coarse grid are the same from one zoom to the next, and so are found in the cache.
  const grid = 2 ** Math.floor(Math.log2((width / pixelsPerSecond) * (content.speed ?? 1)))
  return repeat(cellsOf(strip, width), indexOf, ({ left }) => {
    const exact = sourceTimeAt(content, facts.duration, Math.max(0, left) / pixelsPerSecond)
    const time = left <= 0 ? exact : Math.min(facts.duration, Math.ceil(exact / grid) * grid)
    const paint = (canvas: Element, signal: AbortSignal): Promise<void> =>
      paintCell(
        canvas as HTMLCanvasElement,
        strip,
        sources.thumbnail(source, time, pixelHeight, signal),
        signal,
      )
    const styles = { left: `${left}px`, width: `${width}px` }
    return html`<canvas
      class="cell"
      width="0"
      style=${styleMap(styles)}
      ${painted(`${source} ${time} ${pixelHeight}`, paint)}
    ></canvas>`
  })
}

/** A peak for each pixel of a tile that starts at `start` seconds of the source, wrapping if it loops. */
async function tilePeaks(
  strip: Strip,
  start: number,
  step: number,
  signal: AbortSignal,
): Promise<Float32Array> {
  const { sources, source, facts, content } = strip
  const peaks = new Float32Array(waveTile)
  for (let pixel = 0; pixel < waveTile;) {
    const time = content.loop ? (start + pixel * step) % facts.duration : start + pixel * step
    if (!(time < facts.duration)) break
    const count = Math.min(waveTile - pixel, Math.ceil((facts.duration - time) / step))
    peaks.set(await sources.peaks(source, time, time + count * step, count, signal), pixel)
    pixel += count
  }
  return peaks
}

/** Paths rather than canvases: a browser gives each canvas a layer of its own. */
export function renderWaveform(strip: Strip): unknown {
  const { source, content, pixelsPerSecond } = strip
  const step = (content.speed ?? 1) / pixelsPerSecond
  return repeat(cellsOf(strip, waveTile), indexOf, ({ index, left }) => {
    const paint = async (path: Element, signal: AbortSignal): Promise<void> => {
      const peaks = await tilePeaks(strip, index * waveTile * step, step, signal)
      // The square root lifts quiet sound into sight, much as decibels would.
      const steps = Array.from(peaks, (peak) => `V${Math.round(97 - Math.sqrt(peak) * 97)}h1`)
      if (!signal.aborted) path.setAttribute('d', `M0 100${steps.join('')}V100z`)
    }
    const styles = { left: `${left}px`, width: `${waveTile}px` }
    return html`<svg viewBox="0 0 ${waveTile} 100" preserveAspectRatio="none" style=${styleMap(styles)}>
      <path ${painted(`${source} ${step} ${content.loop}`, paint)}></path>
    </svg>`
  })
}
