import { expect } from '@open-wc/testing'
import { html } from 'lit'
import { forgetEverything, pictureFile, until } from '../plugins/sync/testing/fixtures.ts'
import { editorFixture } from '../testing/editor.ts'
import './browser.ts'

const shape = (id: string, label = id) => ({ id, label, type: 'image', source: 'shape', path: 'M0 0H9V9Z' })
const offering = (id: string, find) => ({ id, userId: 'ann', find })

async function open(settings = {}) {
  const fixture = await editorFixture(html`<mm-browser></mm-browser>`, {
    phrases: ['sync', 'inspector'],
    ...settings,
  })
  const find = (selector: string) => fixture.element.shadowRoot.querySelector(selector)
  const grid = () => find('mm-item-grid')?.shadowRoot
  const items = () => [...(grid()?.querySelectorAll('[role=option]') ?? [])]
  const labels = () => items().map((item) => item.querySelector('.label').textContent)
  const listed = (...wanted: string[]) => until(() => labels().join() === wanted.join())
  const press = async (key: string) => {
    grid().querySelector('[role=listbox]').dispatchEvent(new KeyboardEvent('keydown', { key }))
    await fixture.element.updateComplete
    await find('mm-item-grid').updateComplete
  }
  const clips = () => fixture.editor.store.mash.tracks.flatMap(({ clips }) => clips)
  return { ...fixture, find, grid, items, labels, listed, press, clips }
}

function enter(control, value: string, type = 'input') {
  control.value = value
  control.dispatchEvent(new Event(type))
}

function pixelsOf(item): string {
  const canvas = item.querySelector('canvas')
  return canvas.width ? canvas.toDataURL() : ''
}

describe('mm-browser', () => {
  beforeEach(forgetEverything)

  it('shows no items and no buttons for methods that no API has', async () => {
    const { element, find, items } = await open()
    await until(() => find('.empty').textContent.includes('No media'))
    expect(items()).to.be.empty
    expect(find('select, [name=import], [name=mashes], [name=removeMedia], [type=file]')).to.be.null
    await expect(element).to.be.accessible()
  })

  it('chooses between APIs, filters by kind and searches, with labels as text', async () => {
    const resources = [{ type: 'raw', decoded: { type: 'audio', duration: 3, hasAudio: true } }]
    const sound = { id: 's', label: 'Café <b>noise</b>', type: 'audio', source: 'raw', resources }
    const apiOptions = [
      offering('one', [sound, shape('a'), { id: 'm', source: 'mash' }]),
      offering('two', [shape('b')]),
    ]
    const { element, find, items, listed } = await open({ apiOptions })
    await listed(sound.label, 'a')
    expect(getComputedStyle(items()[0].querySelector('.preview mm-icon')).display).to.not.equal('none')
    await expect(element).to.be.accessible()
    enter(find('[type=search]'), 'NOISE cafe')
    await listed(sound.label)
    enter(find('[type=search]'), '')
    enter(find('select'), 'two', 'change')
    await listed('b')
    find('[name=showShapes]').click()
    await listed('a', 'b', 'Black', 'White', 'Blue', 'Red')
  })

  it('holds only the rows in view of 5,000 items, and reaches the last by keyboard', async () => {
    const many = Array.from({ length: 5000 }, (_, index) => shape(`shape-${index}`))
    const { grid, items, labels, press, clips } = await open({ apiOptions: [offering('one', many)] })
    await until(() => items().length > 20)
    await press('End')
    expect(items().length).to.be.below(150)
    expect(labels().at(-1)).to.equal('shape-4999')
    const list = grid().querySelector('[role=listbox]')
    const active = grid().getElementById(list.getAttribute('aria-activedescendant')).getBoundingClientRect()
    expect(active.bottom).to.be.within(list.getBoundingClientRect().top, list.getBoundingClientRect().bottom)
    await press('ArrowLeft')
    await press('Enter')
    expect((await until(() => clips()[0])).container.mediaId).to.equal('shape-4998')
  })

  it('sizes its items by the variables of the theme', async () => {
    const { host, items } = await open({ apiOptions: [offering('one', [shape('a')])] })
    const item = await until(() => items()[0])
    const size = (selector: string) => item.querySelector(selector).getBoundingClientRect()
    const whole = item.offsetHeight
    expect(size('canvas').height).to.equal(48)
    host.style.setProperty('--size-preview-rat', '0.5')
    expect([size('canvas').height, item.offsetHeight]).to.deep.equal([96, whole + 48])
    host.style.setProperty('--view-icon-boo', '0')
    expect([size('.caption mm-icon').width, size('.label').width > 0]).to.deep.equal([0, true])
    host.style.setProperty('--view-preview-boo', '0')
    expect([size('.preview').height, item.offsetHeight]).to.deep.equal([0, 24])
    host.style.setProperty('--view-label-boo', '0')
    expect(size('.label').width).to.equal(0)
  })

  it('paints a different preview for each effect and transition, and applies one', async () => {
    const mash = { tracks: [{ clips: [{ duration: 2 }] }] }
    const { find, items, labels, press, clips } = await open({ mash })
    for (const [filter, count] of [
      ['showTransitions', 5],
      ['showEffects', 7],
    ] as const) {
      find(`[name=${filter}]`).click()
      await until(() => items().length === count && items().every(pixelsOf))
      expect(new Set(items().map(pixelsOf)).size, labels().join()).to.equal(count)
    }
    await press('Home')
    find('[name=addToTimeline]').click()
    expect(await until(() => clips()[0].effects)).to.deep.equal([{ type: 'blur' }])
  })

  it('takes a dropped file, renames it, and warns before it removes one that is in use', async () => {
    const { editor, element, find, items, listed, press, clips } = await open({ local: true })
    const dataTransfer = new DataTransfer()
    dataTransfer.items.add(await pictureFile('green.png'))
    element.dispatchEvent(new DragEvent('drop', { dataTransfer, cancelable: true }))
    await listed('green.png')
    await until(() => pixelsOf(items()[0]))
    expect([
      ...items()[0].querySelector('canvas').getContext('2d').getImageData(9, 9, 1, 1).data,
    ]).to.deep.equal([0, 0x88, 0, 255])
    await press('Home')
    await press('Enter')
    await until(() => clips().length)

    const inDialog = (selector: string) =>
      until(() => find('mm-media-dialog')?.shadowRoot.querySelector(selector))
    await press('F2')
    ;(await inDialog('input')).value = 'Lawn'
    ;(await inDialog('[name=renameMedia]')).click()
    await listed('Lawn')
    expect(editor.store.mash.media[0].label).to.equal('Lawn')
    expect((await editor.sync.session.records.all('file'))[0].media.label).to.equal('Lawn')
    await until(() => !find('mm-media-dialog'))

    await press('Delete')
    expect((await inDialog('.warning:not([hidden])')).textContent).to.contain('Clips that will lose it: 1')
    await expect(element).to.be.accessible()
    ;(await inDialog('[name=removeMedia]')).click()
    await until(() => !clips().length && !items().length)
    expect(await editor.sync.session.records.all('file')).to.be.empty
  })

  it('lists mashes accessibly', async () => {
    const { editor, element, find } = await open({ local: true, mash: { label: 'Film' } })
    await editor.sync.save()
    find('[name=mashes]').click()
    ;(await until(() => find('mm-mashes-dialog')?.shadowRoot.querySelector('[name=duplicateMash]'))).click()
    const names = () =>
      [...find('mm-mashes-dialog').shadowRoot.querySelectorAll('strong')].map((name) => name.textContent)
    await until(() => names().length > 1)
    expect(names()).to.deep.equal(['Film', 'Film (copy)'])
    await expect(element).to.be.accessible()
  })
})
