import type { Rgba } from '../mash/color.ts'
import type { SourceKey } from '../mash/types.ts'

export interface Size {
  width: number
  height: number
}

export interface Rect extends Size {
  x: number
  y: number
}

/** In frame pixels: `x` and `y` are the centre, and `rotation` is degrees clockwise about it. */
export interface Box extends Rect {
  rotation: number
}

/** What effects reduce to. All work on gamma-encoded RGB from 0 to 255; lengths are in pixels. */
export type Primitive =
  /** Three rows of red, green and blue factors and an offset. */
  | { kind: 'matrix'; values: readonly number[] }
  /** A 3 by 3 kernel of whole numbers that add up to `divisor`. It changes luma alone, as video has little chroma detail. */
  | { kind: 'convolve'; kernel: readonly number[]; divisor: number }
  | { kind: 'blur'; sigma: number }
  | { kind: 'key'; color: Rgba; similarity: number; blend: number }

export interface SourceFill {
  kind: 'source'
  source: SourceKey
  /** Seconds into the source; absent for a still. The picture is the last one at most `sourceTimeSlack` later. */
  time?: number
  /** Seconds of the source that pass in a second of the mash: 0 while the last frame holds. */
  speed?: number
  /** The part of the upright source to show, in fractions of it. */
  crop: Rect
  /** Where that part goes, in pixels from the box's centre. It may reach outside the box. */
  target: Rect
  flipX: boolean
  flipY: boolean
  /** The size to scale the cropped source to first. Effects are applied at it. */
  raster?: Size
}

export type Fill =
  | { kind: 'color'; color: Rgba }
  | SourceFill
  /** The file is missing. The player shows it as such, and the renderer has refused it by now. */
  | { kind: 'missing'; source: SourceKey }

/** `size` is the em in frame pixels. The other lengths are in ems. */
export interface TextSpec {
  text: string
  /** A media id; absent for the bundled font. */
  font?: string
  size: number
  weight: number
  align: 'left' | 'center' | 'right'
  lineHeight: number
  stroke?: { color: string; width: number }
  shadow?: { color: string; blur: number; x: number; y: number }
  background?: { color: string; padding: number; radius: number }
}

export type Mask =
  | { kind: 'rect'; radius: number }
  | { kind: 'path'; path: string }
  | { kind: 'image'; source: SourceKey }
  /** Decoration (box, shadow, stroke) has its own colours. Under a source fill it is a layer of its own. */
  | { kind: 'text'; text: TextSpec; part: 'all' | 'glyphs' | 'decoration' }

/** A fill seen through a mask that is stretched to a box. */
export interface Layer {
  kind: 'layer'
  /** The clip that it comes from, if any. It has no bearing on the picture. */
  clipId?: string
  box: Box
  fill: Fill
  mask: Mask
  /** They change a source before it is masked, and a colour after. */
  effects: readonly Primitive[]
  opacity: number
  /** The part of the frame that the layer is confined to, in whole pixels. */
  window?: Rect
}

/** The weighted mean of two pictures: `from` over what lies beneath, and `to` over it. */
export interface Dissolve {
  kind: 'dissolve'
  from: readonly Layer[]
  to: readonly Layer[]
  /** 0 shows `from` alone. */
  amount: number
}

export type SceneItem = Layer | Dissolve

/** One frame, fully resolved. Later items are drawn on top. */
export interface Scene extends Size {
  color: Rgba
  items: readonly SceneItem[]
}
