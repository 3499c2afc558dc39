import type { Size } from '../../../lib/scene/types.ts'
import { createContext, scaledSize } from '../canvas.ts'
import type { OpenFile } from './types.ts'

const longestPhotoSide = 8192
const drawingSide = 3840

interface Decoded extends Size {
  bitmap: ImageBitmap
}

async function decodePhoto(blob: Blob): Promise<Decoded> {
  const whole = await createImageBitmap(blob)
  const { width, height } = whole
  const scale = longestPhotoSide / Math.max(width, height)
  if (scale >= 1) return { bitmap: whole, width, height }
  const { width: resizeWidth, height: resizeHeight } = scaledSize(whole, scale)
  const bitmap = await createImageBitmap(whole, { resizeWidth, resizeHeight, resizeQuality: 'high' })
  whole.close()
  return { bitmap, width, height }
}

/** Rasterises through an `<img>`, in which a drawing can run no script and fetch nothing. */
async function decodeDrawing(blob: Blob): Promise<Decoded> {
  const root = new DOMParser().parseFromString(await blob.text(), 'image/svg+xml').documentElement
  if (!(root instanceof SVGSVGElement)) throw new Error('Malformed SVG')
  const box = root.viewBox.baseVal
  const [givenWidth, givenHeight] = (['width', 'height'] as const).map((side) =>
    /^[\d.]+(px|pt|pc|in|cm|mm)?$/.test(root.getAttribute(side) ?? '') ? root[side].baseVal.value : 0,
  )
  const aspect = box?.width && box.height ? box.width / box.height : 2
  const width = givenWidth || (givenHeight ? givenHeight * aspect : box?.width || 300)
  const height = givenHeight || width / aspect
  const size = scaledSize({ width, height }, drawingSide / Math.max(width, height))
  if (!box?.width) root.setAttribute('viewBox', `0 0 ${width} ${height}`)
  root.setAttribute('width', String(size.width))
  root.setAttribute('height', String(size.height))

  const image = new Image()
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(root))}`
  await image.decode()
  const context = createContext(size)
  context.drawImage(image, 0, 0, size.width, size.height)
  return { bitmap: await createImageBitmap(context.canvas), ...scaledSize({ width, height }, 1) }
}

export async function openStill(blob: Blob): Promise<OpenFile> {
  const { bitmap, width, height } = await (blob.type === 'image/svg+xml' ? decodeDrawing : decodePhoto)(blob)
  const picture = { image: bitmap, width: bitmap.width, height: bitmap.height }
  return {
    facts: { type: 'image', width, height, duration: 0, hasAudio: false },
    weight: picture.width * picture.height * 4,
    frames: () => ({ frameAt: () => Promise.resolve(picture), close() {} }),
    close: () => bitmap.close(),
  }
}
