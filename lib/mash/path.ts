import { svgPathBbox } from 'svg-path-bbox'
import svgPath from 'svgpath'
import type { Rect } from '../scene/types.ts'

// Painting asks for the same path on every frame.
let latest: { path: string; bounds: Rect | undefined } | undefined

/** The tight bounds of SVG path data; undefined when the data is malformed or encloses nothing. */
export function pathBounds(path: string): Rect | undefined {
  if (latest?.path !== path) {
    const parsed = svgPath(path)
    const [x, y, right, bottom] = svgPathBbox(parsed)
    const encloses = !parsed.err && right > x && bottom > y && Number.isFinite(right - x + bottom - y)
    latest = { path, bounds: encloses ? { x, y, width: right - x, height: bottom - y } : undefined }
  }
  return latest.bounds
}
