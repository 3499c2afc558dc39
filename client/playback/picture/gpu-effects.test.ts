import { expect } from '@open-wc/testing'
import { applyPrimitives } from '../../../lib/paint/primitives.ts'
import { effectPrimitives, effects } from '../../../lib/scene/effects.ts'
import { createContext } from '../canvas.ts'
import { createGpuEffects } from './gpu-effects.ts'

const size = { width: 64, height: 40 }

/** Gradients, hard edges, key green and a transparent corner, with no symmetry to hide a flip. */
function drawCard() {
  const context = createContext(size, { willReadFrequently: true })
  const gradient = context.createLinearGradient(0, 0, 64, 40)
  ;['#f00', '#0e2', '#03f'].forEach((color, index) => gradient.addColorStop(index / 2, color))
  context.fillStyle = gradient
  context.fillRect(0, 0, 64, 40)
  context.fillStyle = '#fff'
  context.fillRect(0, 4, 9, 13)
  context.clearRect(50, 0, 14, 10)
  return context
}

const premultiplied = ({ data }) =>
  [...data].map((level, at) => (at % 4 === 3 ? level : (level * data[at | 3]) / 255))

describe('effects in WebGL', () => {
  const gpu = createGpuEffects({ allowSoftware: true })
  after(() => gpu.dispose())

  const cases = [
    ...Object.keys(effects).map((type) => [{ type }]),
    [{ type: 'blur', radius: 0.2 }],
    [{ type: 'adjust', brightness: 1.3, contrast: 0.7, saturation: 1.8 }],
    [{ type: 'chromakey', similarity: 0.1, blend: 0.2 }, { type: 'blur' }, { type: 'sepia' }],
  ]
  for (const list of cases)
    it(`agree with the reference within 3 levels: ${JSON.stringify(list)}`, () => {
      const primitives = list.flatMap((effect) => effectPrimitives(effect, 120))
      const context = drawCard()
      const reference = context.getImageData(0, 0, 64, 40)
      applyPrimitives(reference, primitives)
      expect(gpu.apply(context, primitives)).to.be.true
      const [expected, found] = [reference, context.getImageData(0, 0, 64, 40)].map(premultiplied)
      expect(Math.max(...found.map((level, at) => Math.abs(level - expected[at])))).to.be.at.most(3)
    })

  it('leave the work to script once the context is lost', () => {
    const lost = createGpuEffects({ allowSoftware: true })
    lost.dispose()
    expect(lost.apply(drawCard(), effectPrimitives({ type: 'sepia' }, 40))).to.be.false
  })
})
