import { expect, html, nextFrame, waitUntil } from '@open-wc/testing'
import { editorFixture } from '../testing/editor.ts'
import './inspector.ts'

function picture(color: string): string {
  const context = Object.assign(document.createElement('canvas'), { width: 8, height: 8 }).getContext('2d')
  context.fillStyle = color
  context.fillRect(0, 0, 8, 8)
  return context.canvas.toDataURL()
}

/** Two seconds of silence. */
function sound(): string {
  const words = [
    0x46464952, 32036, 0x45564157, 0x20746d66, 16, 0x10001, 8000, 16000, 0x100002, 0x61746164, 32000,
  ]
  return URL.createObjectURL(new Blob([new Uint32Array(words), new Uint8Array(32000)], { type: 'audio/wav' }))
}

const file = (id, type, endpoint) => ({
  id,
  label: id,
  type,
  source: 'raw',
  resources: [{ type: 'raw', request: { endpoint } }],
})
const library = [
  file('Sky', 'image', picture('blue')),
  { id: 'tall', label: 'Tall', source: 'shape', path: 'M0 0H1V2Z' },
  { id: 'wide', label: 'Wide', source: 'shape', path: 'M0 0H2V1Z' },
]
const mash = {
  width: 160,
  height: 80,
  fps: 10,
  media: [file('Rose', 'image', picture('red')), file('Hum', 'audio', sound())],
  tracks: [
    {
      clips: [
        { id: 'color', duration: 2 },
        { id: 'photo', duration: 2, content: { mediaId: 'Rose' }, container: { opacity: 0.5 } },
      ],
    },
    { clips: [{ id: 'title', duration: 2, container: { type: 'text', text: 'Hi' } }] },
    { clips: [{ id: 'hum', content: { mediaId: 'Hum' } }] },
    { locked: true, clips: [{ id: 'locked', duration: 1 }] },
    {
      captions: {},
      clips: [
        { id: 'one', duration: 1, container: { text: 'One' } },
        { id: 'two', duration: 1, container: { text: 'Two', size: 0.3 } },
      ],
    },
  ],
}

function all(root, selector: string) {
  return [...root.querySelectorAll('*')].flatMap((node) => [
    ...(node.matches(selector) ? [node] : []),
    ...(node.shadowRoot ? all(node.shadowRoot, selector) : []),
  ])
}

async function inspect(...ids: string[]) {
  const apiOptions = [{ id: 'test', userId: 'test', find: library }]
  const { editor, element, errors } = await editorFixture(
    html`<mm-inspector part="inspector"></mm-inspector>`,
    { mash, apiOptions, phrases: ['player', 'inspector'] },
  )
  const { store } = editor
  const root = element.shadowRoot
  const nameOf = (node) => node.ariaLabel ?? (node.labels[0] ?? node).textContent.trim()
  const lookUp = (name, selector, within = root) =>
    all(within, selector).find((node) => nameOf(node) === name)
  const find = async (name, selector = 'input:not([type=range]), select, textarea', within = root) => {
    await waitUntil(() => lookUp(name, selector, within), `no ${name}`, { timeout: 20_000, interval: 10 })
    return lookUp(name, selector, within)
  }
  const send = async (control, value, ...types) => {
    control.value = value
    for (const type of types) control.dispatchEvent(new Event(type))
    await nextFrame()
  }
  const select = async (...chosen) => {
    store.select(chosen)
    if (chosen.length) await customElements.whenDefined('mm-clip-form')
    await editor.sync.find()
    await nextFrame()
  }
  await select(...ids)
  return {
    editor,
    store,
    element,
    errors,
    find,
    send,
    select,
    clip: (index = 0) => store.selected[index].clip,
    enter: async (name, value, within = root) =>
      send(await find(name, undefined, within), value, 'input', 'change'),
    press: async (name, selector = 'button') => {
      ;(await find(name, selector)).click()
      await nextFrame()
    },
    fault: () =>
      all(root, '[role=alert]')
        .map((node) => node.textContent)
        .join(),
    headings: () => all(root, 'h3').map((node) => node.textContent.trim()),
  }
}

describe('mm-inspector', () => {
  it('edits the mash when nothing is selected', async () => {
    const { store, enter, element } = await inspect()
    await enter('Name', 'Holiday')
    await waitUntil(() => store.canUndo, 'the first edit never came', { timeout: 20_000 })
    await enter('Size', '1080×1920')
    await enter('Width', '900')
    await enter('Frame rate', '29.97')
    await enter('Background', '008800')
    expect(store.mash).to.include({
      label: 'Holiday',
      width: 900,
      height: 1920,
      fps: 29.97,
      color: '#008800',
    })
    await expect(element).to.be.accessible()
  })

  it('refuses a bad value, says why, and shows the old one', async () => {
    const { store, enter, find, fault, select, press } = await inspect()
    const before = store.mash
    for (const value of ['', '0', '10.5', '9000']) {
      await enter('Width', value)
      expect(fault()).to.equal('Enter a whole number from 1 to 8192.')
      expect((await find('Width')).value).to.equal('160')
    }
    await enter('Background', 'greenish')
    expect(fault()).to.equal('Enter a colour such as #ff8800.')
    await select('photo')
    await enter('Opacity', '101')
    expect(fault()).to.equal('Enter a number from 0 to 100.')
    expect(store.mash).to.equal(before)
    await press('Mask')
    await enter('Type', 'shape')
    const shaped = store.mash
    await enter('SVG path', 'nonsense')
    expect(fault()).to.contain('SVG path data')
    expect(store.mash).to.equal(shaped)
  })

  it('shows the sections that apply, accessibly', async () => {
    const { select, headings, element } = await inspect()
    const expected = {
      photo: ['Timing', 'Transform', 'Fill', 'Mask', 'Crop', 'Effects', 'Transition'],
      title: [
        'Text',
        'Stroke, shadow and box',
        'Timing',
        'Transform',
        'Fill',
        'Mask',
        'Effects',
        'Transition',
      ],
      hum: ['Timing', 'Sound', 'Transition'],
      one: ['Caption', 'Timing', 'Style of all captions', 'Stroke, shadow and box'],
    }
    for (const [id, sections] of Object.entries(expected)) {
      await select(id)
      expect(headings()).to.eql(sections)
      for (const button of all(element.shadowRoot, '[aria-expanded=false]')) button.click()
      await nextFrame()
      await expect(element).to.be.accessible()
    }
  })

  it('jumps to a section and opens it', async () => {
    const { press, find, element } = await inspect('title')
    await press('Go to Mask')
    const heading = await find('Mask', 'button')
    expect([heading.ariaExpanded, heading.matches(':focus')]).to.eql(['true', true])
    expect(heading.getBoundingClientRect().bottom).to.be.below(element.getBoundingClientRect().bottom)
  })

  it('makes one undo step of a drag, and none when Escape cancels it', async () => {
    const { store, clip, find, send } = await inspect('photo')
    const slider = await find('Opacity', '[type=range]')
    for (const value of [40, 30, 20]) await send(slider, value, 'input')
    await send(slider, 20, 'change')
    expect(clip().container.opacity).to.equal(0.2)
    await send(slider, 90, 'input')
    expect(clip().container.opacity).to.equal(0.9)
    slider.dispatchEvent(new KeyboardEvent('keydown', { key: 'Escape', bubbles: true, composed: true }))
    await send(slider, 95, 'input', 'change')
    expect([clip().container.opacity, slider.value]).to.eql([0.2, '20'])
    store.undo()
    expect([clip().container.opacity, store.canUndo]).to.eql([0.5, false])
  })

  it('sets keyframes at the playhead, and follows it without rendering the form', async () => {
    const { editor, clip, enter, press, find, element } = await inspect('photo')
    await press('Keyframe: Opacity')
    expect(editor.playback.frame).to.equal(20)
    await enter('Easing', 'ease-in')
    await editor.playback.seek(30)
    await enter('Opacity', '100')
    expect(clip().container.opacity).to.eql([
      { time: 0, value: 0.5, easing: 'ease-in' },
      { time: 1, value: 1 },
    ])

    const rendered = []
    for (const form of [element, ...all(element.shadowRoot, 'mm-clip-form, mm-keyframed')])
      form.addController({ hostUpdate: () => rendered.push(form.field ?? form.localName) })
    await editor.playback.seek(25)
    await nextFrame()
    expect((await find('Opacity')).value).to.equal('62.5')
    expect([...new Set(rendered)]).to.eql(['opacity'])

    await press('Next keyframe: Opacity')
    expect(editor.playback.frame).to.equal(30)
    await press('Keyframe: Opacity')
    await press('Previous keyframe: Opacity')
    await press('Keyframe: Opacity')
    expect(clip().container.opacity).to.equal(0.5)
  })

  it('edits several clips at once, each where it applies', async () => {
    const { store, clip, enter, find } = await inspect('color', 'photo', 'hum')
    expect((await find('Opacity')).value).to.equal('')
    await enter('Opacity', '25')
    await enter('Volume', '50')
    expect([0, 1, 2].map((index) => [clip(index).container?.opacity, clip(index).content?.gain])).to.eql([
      [0.25, undefined],
      [0.25, undefined],
      [undefined, 0.5],
    ])
    store.undo()
    store.undo()
    expect(store.canUndo).to.be.false
  })

  it('edits timing and sound', async () => {
    const { clip, enter, press } = await inspect('hum')
    await enter('Speed', '2')
    await enter('Start', '0.5')
    await enter('Skip in source', '0.25')
    await enter('Fade in', '0.3')
    await press('Loop', 'input')
    await press('Mute', 'input')
    expect(clip()).to.deep.include({
      start: 0.5,
      duration: 1,
      content: { mediaId: 'Hum', speed: 2, trim: 0.25, fadeIn: 0.3, loop: true, muted: true },
    })
  })

  it('masks, fills, crops and flips, and lists the media that it takes from the library', async () => {
    const { store, clip, enter, press, errors } = await inspect('color')
    await press('Mask')
    await enter('Type', 'shape')
    expect(clip().container).to.eql({ type: 'shape', mediaId: 'tall', width: 0.25, height: 1 })
    await press('Wide')
    await enter('Fill with', 'Sky')
    await press('Flip horizontally')
    await press('Crop')
    await enter('Left', '10')
    await enter('Scale', '50')
    expect(clip().container).to.eql({ type: 'shape', mediaId: 'wide', width: 0.5, height: 0.5 })
    expect(clip().content).to.eql({ mediaId: 'Sky', fit: 'cover', flipX: true, crop: { left: 0.1 } })
    expect(store.mash.media.map(({ id }) => id)).to.include.members(['wide', 'Sky'])
    await enter('Type', 'image')
    await enter('Image', 'Rose')
    await press('Transform: reset')
    expect(clip().container).to.eql({ type: 'image', mediaId: 'Rose' })
    expect(errors).to.eql([])
  })

  it('adds, changes, orders and removes effects, and sets a transition', async () => {
    const { clip, enter, press } = await inspect('photo')
    await press('Effects')
    for (const type of ['blur', 'sepia', 'chromakey']) await enter('Add an effect', type)
    await enter('Radius', '2')
    await press('Blur: move down')
    await press('Chroma key: remove')
    expect(clip().effects).to.eql([{ type: 'sepia' }, { type: 'blur', radius: 0.02 }])
    await press('Transition')
    await enter('Enters by', 'wipe')
    await enter('Length', '0.5')
    expect(clip()).to.deep.include({ start: 1.5, transition: { type: 'wipe', duration: 0.5 } })
  })

  it('styles text, and makes one undo step of typing', async () => {
    const { store, clip, enter, press, find } = await inspect('title')
    for (const text of ['H', 'Ho', '<b>Ho']) await enter('Text', text)
    store.undo()
    expect([clip().container.text, store.canUndo]).to.eql(['Hi', false])
    store.redo()
    await enter('Font', 'font-anton')
    await enter('Weight', '700')
    await press('Align left')
    await press('Stroke, shadow and box')
    await press('Stroke', 'input')
    const stroke = (await find('Stroke', 'input')).closest('[role=group]')
    await enter('Colour', 'red', stroke)
    await enter('Opacity', '50', stroke)
    await enter('Width', '10', stroke)
    expect(clip().container).to.eql({
      type: 'text',
      text: '<b>Ho',
      font: 'font-anton',
      weight: 700,
      align: 'left',
      stroke: { color: '#ff000080', width: 0.1 },
    })
  })

  it("edits one cue's words and the whole track's style", async () => {
    const { editor, store, enter, press } = await inspect('one')
    await enter('Size', '6')
    await enter('Colour', '#ff0')
    await press('Next caption')
    expect(editor.playback.frame).to.equal(10)
    await enter('Text', 'Second')
    await press('Add a caption')
    const { captions, clips } = store.mash.tracks.at(-1)
    expect(captions).to.eql({ color: '#ff0', container: { size: 0.06 } })
    expect(clips.map(({ start, container }) => [start, container])).to.eql([
      [0, { text: 'One' }],
      [1, { text: 'Second' }],
      [2, { text: 'Caption' }],
    ])
  })

  it('starts a caption track', async () => {
    const { store, press, find } = await inspect()
    await press('Add a caption track')
    expect((await find('Text')).value).to.equal('Caption')
    expect(store.selected[0].trackIndex).to.equal(mash.tracks.length)
  })

  it('gives a value that was typed but not entered to the clip that it was typed for', async () => {
    const { store, find, select } = await inspect('color')
    const input = await find('Rotation')
    input.focus()
    input.select()
    document.execCommand('insertText', false, '45')
    await select('photo')
    expect(store.mash.tracks[0].clips.map(({ container }) => container?.rotation)).to.eql([45, undefined])
    expect((await find('Rotation')).value).to.equal('0')
  })

  it('disables the fields of a clip on a locked track', async () => {
    const { element } = await inspect('locked')
    const fields = all(element.shadowRoot, 'input, select')
    expect(fields.length).to.be.above(10)
    expect(fields.filter((field) => !field.matches(':disabled'))).to.eql([])
  })
})
