import { expect, waitUntil } from '@open-wc/testing'
import { html } from 'lit'
import { changeTrack } from '../../lib/edit/tracks.ts'
import type { Mash } from '../../lib/mash/types.ts'
import { editorFixture } from '../testing/editor.ts'
import './timeline.ts'
import type { Timeline } from './timeline.ts'
import type { Tracks } from './tracks.ts'

const until = (condition: () => unknown) => waitUntil(condition, String(condition), { timeout: 20_000 })

function greenPicture() {
  const canvas = Object.assign(document.createElement('canvas'), { width: 32, height: 18 })
  const context = canvas.getContext('2d')
  context.fillStyle = '#00ff00'
  context.fillRect(0, 0, 32, 18)
  return canvas.toDataURL()
}

/** Two seconds of silence, then two at full scale. */
function lateSound() {
  const rate = 8000
  const bytes = new Uint8Array(44 + 4 * rate * 2)
  const view = new DataView(bytes.buffer)
  bytes.set(new TextEncoder().encode('RIFF....WAVEfmt ....................data'))
  const words = {
    4: bytes.length - 8,
    16: 16,
    20: 0x10001,
    24: rate,
    28: rate * 2,
    32: 0x100002,
    40: bytes.length - 44,
  }
  for (const [offset, word] of Object.entries(words)) view.setUint32(Number(offset), word, true)
  for (let at = 2 * rate; at < 4 * rate; at++) view.setInt16(44 + at * 2, Math.sin(at) * 32767, true)
  return URL.createObjectURL(new Blob([bytes], { type: 'audio/wav' }))
}

async function setUp(mash: Mash) {
  const fixture = await editorFixture<Timeline>(html`<mm-timeline></mm-timeline>`, { phrases: ['timeline'] })
  const { editor, element } = fixture
  editor.store.open(await editor.sources.settle(mash, { allowMissing: true }))
  const tracks = element.shadowRoot.querySelector<Tracks>('mm-tracks')
  const all = (selector: string) => [...tracks.shadowRoot.querySelectorAll<HTMLElement>(selector)]
  const box = (selector: string) => all(selector)[0].getBoundingClientRect()
  await until(() => tracks.shadowRoot && all(mash.tracks ? '.clip' : '.lane').length)
  return { ...fixture, tracks, all, box }
}

const pixel = (canvas: HTMLElement, x: number, y: number) => [
  ...(canvas as HTMLCanvasElement).getContext('2d').getImageData(x, y, 1, 1).data,
]
const pictureMash = () => ({
  tracks: [{ clips: [{ label: '<b>Green</b>', content: { src: greenPicture() } }] }],
})

describe('mm-timeline', () => {
  it('invites a first clip when it is empty', async () => {
    const { element, all } = await setUp({})
    expect(all('.hint')[0].textContent).to.equal('Drag media here to start')
    expect(element.shadowRoot.querySelector('[name=split]')).to.have.attribute('disabled')
    await expect(element).to.be.accessible()
  })

  it('fills a clip with its pictures, and shows its label as text', async () => {
    const { element, all, box } = await setUp(pictureMash())
    await until(() => all('.cell').every((cell: HTMLCanvasElement) => cell.width))
    expect(pixel(all('.cell').at(-1), 5, 5)).to.deep.equal([0, 255, 0, 255])
    expect(all('.cell').at(-1).getBoundingClientRect().right).to.be.at.least(box('.preview').right)
    expect(all('.text')[0].textContent).to.equal('<b>Green</b>')
    await expect(element).to.be.accessible()
  })

  it('draws a waveform where the sound is, allowing for the trim', async () => {
    const { all, box } = await setUp({ tracks: [{ clips: [{ content: { src: lateSound(), trim: 1 } }] }] })
    await until(() => all('.wave path').length && !all('.wave path:not([d])').length)
    const loudAt = (seconds: number) => {
      const x = box('.clip').left + (box('.clip').width * seconds) / 3
      const tile = all('.wave svg').find((svg) => svg.getBoundingClientRect().right > x)
      return tile.querySelector('path').isPointInFill(new DOMPoint(x - tile.getBoundingClientRect().left, 20))
    }
    expect([0.1, 0.95, 1.05, 2.9].map(loudAt)).to.deep.equal([false, false, true, true])
  })

  it('shows missing media as such', async () => {
    const { all } = await setUp({
      tracks: [{ clips: [{ duration: 2, content: { src: 'blob:gone/beach.mp4' } }] }],
    })
    expect(all('.clip')[0].dataset.kind).to.equal('missing')
    expect(all('.clip')[0].ariaLabel).to.equal('beach.mp4, 00:00:00 to 00:02:00, Missing')
  })

  it('takes its sizes from the view, item, preview and scrubber variables', async () => {
    const { element, all, box } = await setUp(pictureMash())
    const set = async (variables: Record<string, string>, height: number) => {
      element.style.cssText = Object.entries(variables)
        .map(([name, value]) => `--${name}: ${value}`)
        .join(';')
      await until(() => box('.clip').height === height)
    }
    await set({}, 77)
    await set({ 'view-icon-boo': '0' }, 77)
    expect([box('.kind').width, box('.text').width > 0]).to.deep.equal([0, true])
    await set({ 'view-icon-boo': '0', 'view-label-boo': '0' }, 58)
    expect(box('.text').width).to.equal(0)
    await set({ 'view-preview-boo': '0', 'pad-item-pix': '8px' }, 34)
    expect(all('.preview')).to.have.length(0)
    await set(
      {
        'size-preview-rat': '0.5',
        'border-preview-stroke-pix': '2px',
        'border-item-stroke-pix': '3px',
        'border-item-radius-pix': '11px',
        'size-scrubber-width-pix': '30px',
        'size-scrubber-height-pix': '20px',
      },
      131,
    )
    expect([box('.preview').height, box('.knob').width, box('.knob').height]).to.deep.equal([100, 30, 20])
    expect(getComputedStyle(all('.clip')[0]).borderRadius).to.equal('11px')
  })

  it('moves the playhead without rendering', async () => {
    const { editor, tracks, all, box } = await setUp(pictureMash())
    await editor.playback.seek(1)
    await tracks.updateComplete
    let renders = 0
    tracks.addController({ hostUpdate: () => renders++ })
    await editor.playback.seek(45)
    const { left, width } = box('.clip')
    expect(box('.playhead').left + 1).to.be.closeTo(left + width / 2, 1)
    expect([renders, all('.now')[0].textContent]).to.deep.equal([0, '00:01:15'])
  })

  it('renders only the tracks in sight, and keeps time running left to right', async () => {
    const titled = { clips: [{ container: { type: 'text' as const, text: 'שלום' } }] }
    const { editor, element, all, box } = await setUp({ tracks: Array.from({ length: 200 }, () => titled) })
    element.dir = 'rtl'
    await until(() => all('.head[data-track="0"]').length)
    expect(all('.head').length).to.be.below(30)
    expect(box('.clip').left).to.be.closeTo(box('.heads').right, 1)
    editor.store.edit('lock', (mash) => changeTrack(mash, mash.tracks[0].id, { locked: true }))
    await until(() => all('.lane').at(-1).hasAttribute('data-locked'))
  })
})
