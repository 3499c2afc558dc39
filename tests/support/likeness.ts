import sharp from 'sharp'
import type { Frame } from './media.ts'

/** Mean SSIM over red, green and blue, in 8 by 8 windows 4 apart, as FFmpeg's `ssim` filter takes it. */
export function ssim(a: Frame, b: Frame): number {
  const [c1, c2] = [(0.01 * 255) ** 2 * 64, (0.03 * 255) ** 2 * 64 * 63]
  let total = 0
  let windows = 0
  for (let channel = 0; channel < 3; channel++)
    for (let top = 0; top + 8 <= a.height; top += 4)
      for (let left = 0; left + 8 <= a.width; left += 4) {
        let sumA = 0
        let sumB = 0
        let squares = 0
        let products = 0
        for (let pixel = 0; pixel < 64; pixel++) {
          const at = ((top + (pixel >> 3)) * a.width + left + (pixel & 7)) * 3 + channel
          const x = a.data[at]
          const y = b.data[at]
          sumA += x
          sumB += y
          squares += x * x + y * y
          products += x * y
        }
        const means = sumA * sumA + sumB * sumB
        total +=
          ((2 * sumA * sumB + c1) * (2 * (products * 64 - sumA * sumB) + c2)) /
          ((means + c1) * (squares * 64 - means + c2))
        windows++
      }
  return total / windows
}

/**
 * The worst difference in mean level over the 16 by 16 blocks that are one colour in `a`. Each is measured on its
 * middle, since half-size chroma spreads a neighbour's colour over the rim.
 */
export function flatDifference(a: Frame, b: Frame): number {
  const isMiddle = (place: number) => place >= 4 && place < 12
  let worst = 0
  for (let top = 0; top + 16 <= a.height; top += 16)
    for (let left = 0; left + 16 <= a.width; left += 16) {
      const first = (top * a.width + left) * 3
      const sums = [0, 0, 0]
      let isFlat = true
      for (let value = 0; value < 768 && isFlat; value++) {
        const at = first + Math.floor(value / 48) * a.width * 3 + (value % 48)
        isFlat = a.data[at] === a.data[first + (value % 3)]
        if (isMiddle(Math.floor(value / 48)) && isMiddle(Math.floor((value % 48) / 3)))
          sums[value % 3] += b.data[at] - a.data[at]
      }
      if (isFlat) worst = Math.max(worst, ...sums.map((sum) => Math.abs(sum) / 64))
    }
  return worst
}

/** The element's `snapshot()` at a moment. */
export async function snapshotAt(page, seconds: number): Promise<Frame> {
  const url = await page.evaluate(`(async () => {
    await element.seek(${seconds})
    const reader = new FileReader()
    reader.readAsDataURL(await element.snapshot())
    return new Promise((resolve) => (reader.onload = () => resolve(reader.result)))
  })()`)
  const { data, info } = await sharp(Buffer.from(url.split(',')[1], 'base64'))
    .removeAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true })
  return { width: info.width, height: info.height, data }
}
