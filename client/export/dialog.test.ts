import { expect, fixtureCleanup } from '@open-wc/testing'
import { html } from 'lit'
import { answerFetch, forgetEverything, until } from '../plugins/sync/testing/fixtures.ts'
import { editorFixture } from '../testing/editor.ts'
import './actions.ts'
import { clock } from './format.ts'

const film = { tracks: [{ clips: [{ duration: 10 }] }] }

async function open(encode: string, mash: object = film) {
  const apiOptions = [{ id: 'site', userId: 'ann', endpoints: { encode } }]
  const fixture = await editorFixture(html`<mm-actions></mm-actions>`, {
    apiOptions,
    mash,
    phrases: ['sync'],
  })
  const root = fixture.element.shadowRoot
  root.querySelector<HTMLElement>('[name=encode]').click()
  const dialog = await until(() => root.querySelector('mm-export-dialog'))
  const find = (selector: string) => until(() => dialog.shadowRoot.querySelector(selector))
  await find('select')
  const requests = []
  fixture.host.addEventListener('mm-encode', ({ detail }: CustomEvent) => requests.push(detail.outputs))
  /** Sets the last field with that label. */
  async function set(name: string, value?: string) {
    const label = [...dialog.shadowRoot.querySelectorAll('label')].findLast((label) =>
      label.textContent.trim().startsWith(name),
    )
    if (value !== undefined) label.control.value = value
    label.control.dispatchEvent(new Event('change'))
    await dialog.updateComplete
  }
  const click = async (name: string) => ((await find(`[name=${name}]`)).click(), dialog.updateComplete)
  return { ...fixture, root, dialog, find, set, click, requests }
}

describe('saving and exporting from the header', () => {
  let network

  beforeEach(forgetEverything)
  afterEach(() => network?.restore())

  it('shows a button only where its method exists', async () => {
    for (const [endpoints, names] of [
      [{}, []],
      [{ add: '' }, ['save']],
      [{ encode: '' }, ['encode']],
    ]) {
      const apiOptions = [{ id: 'site', userId: 'ann', endpoints }]
      const { element } = await editorFixture(html`<mm-actions></mm-actions>`, { apiOptions })
      expect([...element.shadowRoot.querySelectorAll('mm-button')].map(({ name }) => name)).to.deep.equal(
        names,
      )
    }
  })

  it('asks for a plain MP4 by default, and leaves an empty endpoint to the page', async () => {
    const { element, dialog, click, requests } = await open('')
    await expect(element).to.be.accessible()
    await click('encode')
    expect(requests).to.deep.equal([[{ outputType: 'video', format: 'mp4' }]])
    await until(() => !dialog.open)
  })

  it('writes each setting, and drops those that a kind of output lacks', async () => {
    const captions = { captions: {}, clips: [{ container: { text: 'Hello' } }] }
    const mash = { range: { from: 2 }, tracks: [...film.tracks, captions] }
    const { host, set, click, requests } = await open('', mash)
    await host.seek(4)
    for (const [name, value] of [
      ['Size', '1080x1920'],
      ['Quality', '18'],
      ['Frame rate', '29.97'],
      ['Loudness', '-16'],
      ['Copy'],
      ['Show captions'],
    ])
      await set(name, value)
    await click('addOutput')
    await set('Loudness', '-14')
    await set('Kind', 'imagesequence')
    await set('Range', 'whole')
    await click('addOutput')
    await set('Kind', 'image')
    await set('Format', 'jpg')
    await click('encode')
    expect(requests[0]).to.deep.equal([
      {
        outputType: 'video',
        format: 'mp4',
        width: 1080,
        height: 1920,
        fps: 29.97,
        crf: 18,
        from: 2,
        to: 10,
        copy: true,
        loudness: -16,
        captions: false,
      },
      { outputType: 'imagesequence', format: 'png', from: 0, to: 10 },
      { outputType: 'image', format: 'jpg', time: 4 },
    ])
  })

  it('refuses a backward range and an empty mash', async () => {
    const { set, click, requests } = await open('')
    await set('Range', 'custom')
    await set('From', '5')
    await set('To', '4')
    await click('encode')
    expect(requests).to.be.empty
    fixtureCleanup()
    const { find } = await open('', {})
    expect((await find('[role=alert]')).textContent).to.contain('Add something')
    expect((await find('[name=encode]')).disabled).to.be.true
  })

  it('makes no request when the page cancels mm-encode', async () => {
    network = answerFetch({ '/encode': () => ({ id: 'job' }) })
    const { host, dialog, click } = await open('/encode')
    host.addEventListener('mm-encode', (event) => event.preventDefault())
    await click('encode')
    await until(() => !dialog.open)
    expect(network.calls).to.be.empty
  })

  it('follows an API that has no events, also while the dialog is closed', async () => {
    let state: object = { status: 'running', progress: 0.4, secondsLeft: 75 }
    network = answerFetch({
      '/encode': () => ({ id: 'job' }),
      '/encode/job/events': () => new Response('', { status: 404 }),
      '/encode/job': () => state,
    })
    const { element, root, dialog, find, click } = await open('/encode')
    await click('encode')
    await until(() => dialog.shadowRoot.textContent.includes('About 1:15 left'))
    await expect(element).to.be.accessible()
    await click('keepEditing')
    const button = root.querySelector('[name=encode]')
    await until(() => button.label === 'Export 40%')
    const outputs = [{ url: '/film.mp4' }, { url: 'javascript:alert(1)' }]
    state = { status: 'done', outputs, warnings: ['Nothing could be copied'] }
    await until(() => button.label === 'Export 100%')
    button.click()
    await until(() => dialog.open)
    expect((await find('.note')).textContent).to.equal('Nothing could be copied')
    expect([...dialog.shadowRoot.querySelectorAll('a')].map(({ pathname }) => pathname)).to.deep.equal([
      '/film.mp4',
    ])
    await expect(element).to.be.accessible()
  })

  it('finds a render again after a reload, until its files have been seen', async () => {
    let state: object = { status: 'running', progress: 0.4 }
    network = answerFetch({
      '/encode': () => ({ id: 'job' }),
      '/encode/job/events': () => new Response('', { status: 404 }),
      '/encode/job': () => state,
    })
    const { editor, element, click } = await open('/encode', { ...film, label: 'Film' })
    const kept = async () => (await editor.sync.session.records.all('render')).length
    await click('encode')
    await click('keepEditing')
    await until(kept)
    // All that new buttons know of it is what was stored.
    const reloaded = element.parentElement.appendChild(document.createElement('mm-actions')).shadowRoot
    await until(() => reloaded.querySelector('[name=encode]')?.label === 'Export 40%')
    state = { status: 'done', outputs: [{ url: '/film.mp4' }] }
    await until(() => reloaded.querySelector('[name=encode]').label === 'Export 100%')
    expect(await kept()).to.equal(1)
    reloaded.querySelector<HTMLElement>('[name=encode]').click()
    const link = await until(() => reloaded.querySelector('mm-export-dialog').shadowRoot.querySelector('a'))
    expect([link.pathname, link.download]).to.deep.equal(['/film.mp4', 'Film.mp4'])
    await until(async () => !(await kept()))
  })

  it('writes lengths of time', () => {
    expect([0, 0.2, 59.6, 3723].map(clock)).to.deep.equal(['0:00', '0:01', '1:00', '1:02:03'])
  })
})
