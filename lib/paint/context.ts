import type { SourceKey } from '../mash/types.ts'
import type { Primitive, Rect, Size, SourceFill, TextSpec } from '../scene/types.ts'

/** Straight RGBA. */
export interface Pixels extends Size {
  data: Uint8ClampedArray
}

/** The part of a 2D canvas context that is used, which both browsers and Skia have. */
export interface Context2D {
  readonly canvas: Size
  fillStyle: string | object
  strokeStyle: string | object
  globalAlpha: number
  globalCompositeOperation: string
  imageSmoothingQuality: 'low' | 'medium' | 'high'
  save(): void
  restore(): void
  translate(x: number, y: number): void
  rotate(angle: number): void
  scale(x: number, y: number): void
  setTransform(a: number, b: number, c: number, d: number, e: number, f: number): void
  getTransform(): { a: number; b: number; c: number; d: number; e: number; f: number }
  beginPath(): void
  rect(x: number, y: number, width: number, height: number): void
  roundRect(x: number, y: number, width: number, height: number, radius: number): void
  clip(): void
  fill(): void
  fill(path: object): void
  fillRect(x: number, y: number, width: number, height: number): void
  clearRect(x: number, y: number, width: number, height: number): void
  drawImage(
    image: object,
    ...sourceAndTarget: [number, number, number, number, number, number, number, number]
  ): void
  getImageData(x: number, y: number, width: number, height: number): Pixels
  putImageData(pixels: Pixels, x: number, y: number): void
}

/** Something `drawImage` takes, upright, and its size in the units that `drawImage` crops it by. */
export interface Picture extends Size {
  image: object
}

/** Lays out and draws text in a box whose centre is the origin. Its fonts are loaded by the time it is asked. */
export interface TextPainter {
  /** Draws the decoration if asked, then the glyphs in `color` if there is one. */
  draw(context: Context2D, text: TextSpec, box: Size, parts: { color?: string; decoration: boolean }): void
  /** Encloses all that `draw` may paint, which can reach outside the box. */
  bounds(text: TextSpec, box: Size): Rect
}

/** What painting needs from the browser or from Skia. All of it is ready before painting starts. */
export interface PaintHost {
  /** A cleared, untransformed canvas of this size. The same `purpose` may give the same canvas again. */
  scratch(purpose: 'layer' | 'effects' | 'group' | 'dissolve', size: Size): Context2D
  /** A `Path2D` of SVG path data. */
  path(data: string): object
  /** The picture of a fill or an image mask; undefined leaves the layer out. */
  picture(wanted: Pick<SourceFill, 'time'> & { source: SourceKey }): Picture | undefined
  text: TextPainter
  /** A quicker way to do what `applyPrimitives` does to the whole canvas. False means that it was not done. */
  applyEffects?(context: Context2D, primitives: readonly Primitive[]): boolean
}
