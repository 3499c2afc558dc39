import type { Size } from '../../lib/scene/types.ts'

export function createContext(
  { width, height }: Size,
  settings?: CanvasRenderingContext2DSettings,
): CanvasRenderingContext2D {
  const context = Object.assign(document.createElement('canvas'), { width, height }).getContext(
    '2d',
    settings,
  )
  if (!context) throw new Error(`This browser cannot make a canvas of ${width} by ${height} pixels`)
  return context
}

/** Sets a canvas's size, unless it has it already, since that clears it and allocates. */
export function fitCanvas(canvas: Size, { width, height }: Size): void {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height })
}

export function scaledSize({ width, height }: Size, scale: number): Size {
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) }
}

export function encodeCanvas(canvas: HTMLCanvasElement, type = 'image/png'): Promise<Blob> {
  return new Promise((resolve, reject) =>
    canvas.toBlob(
      (blob) => (blob ? resolve(blob) : reject(new Error('The picture is too large for this browser'))),
      type,
      0.92,
    ),
  )
}
