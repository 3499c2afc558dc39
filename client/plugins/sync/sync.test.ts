import { expect } from '@open-wc/testing'
import { get, set } from 'idb-keyval'
import { html } from 'lit'
import { addColor } from '../../../lib/edit/add.ts'
import { editorFixture } from '../../testing/editor.ts'
import { fileName } from './files.ts'
import { fingerprint } from './fingerprint.ts'
import { createSync } from './sync.ts'
import { answerFetch, database, forgetEverything, until } from './testing/fixtures.ts'

describe('the Sync plugin', () => {
  const api = { id: 'site', userId: 'ann' }
  const edit = ({ store }) => store.edit('addClip', (mash) => addColor(mash, '#ff0000'))
  let network

  beforeEach(forgetEverything)
  afterEach(() => network?.restore())

  it('gives one empty track and no media when it has no API', async () => {
    const { editor, host } = await editorFixture(html``)
    expect((await host.mash()).tracks).to.deep.equal([{ clips: [] }])
    expect(await host.find()).to.deep.equal([])
    expect(['add', 'upload', 'encode'].filter(editor.sync.can)).to.deep.equal([])
  })

  it('asks an API once, and saves to its endpoint as it is', async () => {
    network = answerFetch({ '/mash': () => ({ id: 'm' }), '/find': () => [{ id: 'f' }], '/add': () => ({}) })
    const endpoints = { mash: '/mash', find: '/find', add: '/add' }
    const { editor, host } = await editorFixture(html``, { apiOptions: [{ ...api, endpoints }] })
    await Promise.all([host.mash(), host.find(), host.find()])
    expect(await host.find()).to.deep.equal([{ id: 'f' }])
    edit(editor)
    expect(editor.sync.state).to.equal('unsaved')
    await editor.sync.save()
    expect(editor.sync.state).to.equal('saved')
    expect(network.calls.map(({ path }) => path)).to.deep.equal(['/mash', '/find', '/add'])
    expect(network.calls[2].body).to.deep.equal(host.toJSON())
    edit(editor)
    editor.store.undo()
    expect(editor.sync.state).to.equal('saved')
  })

  for (const add of ['', '/add'])
    it(`leaves a save to the page when ${add ? 'it cancels mm-save' : 'the endpoint is empty'}`, async () => {
      network = answerFetch({ '/add': () => ({}), '/': () => ({}) })
      const { editor, host } = await editorFixture(html``, { apiOptions: [{ ...api, endpoints: { add } }] })
      const given = []
      host.addEventListener('mm-save', (event: CustomEvent) => {
        given.push(event.detail.mash)
        if (add) event.preventDefault()
      })
      edit(editor)
      await editor.sync.save()
      expect(given).to.deep.equal([host.toJSON()])
      expect(network.calls).to.deep.equal([])
    })

  it('reports a refused save and a malformed list, and keeps the draft', async () => {
    const refusal = () =>
      Response.json({ error: { code: 'expired', message: 'Sign in again' } }, { status: 401 })
    network = answerFetch({ '/add': refusal, '/find': () => ({ items: [] }) })
    const apiOptions = [{ ...api, endpoints: { add: '/add', find: '/find' } }]
    const { editor, errors } = await editorFixture(html``, { apiOptions })
    edit(editor)
    await editor.sync.save()
    expect(await editor.sync.find()).to.deep.equal([])
    expect(errors).to.deep.equal([
      'Sign in again',
      'site: find must give a list of media objects, each with an id',
    ])
    expect(editor.sync.state).to.equal('unsaved')
    expect(await editor.sync.session.records.all('draft')).to.have.length(1)
  })

  it("opens the page's mash as it is given, though there is a draft of it", async () => {
    const mash = { id: 'given', tracks: [{ id: 'main', clips: [] }] }
    const { editor, host } = await editorFixture(html``, { mash })
    edit(editor)
    await host.load(mash)
    expect(host.toJSON().tracks).to.deep.equal(mash.tracks)
    const draft = await until(async () => (await editor.sync.session.records.all('draft'))[0])
    expect(draft.mash.tracks[0].clips).to.have.length(1)
  })

  it('keeps both when two editors save the same mash in this browser', async () => {
    const mash = { id: 'shared', label: 'Film' }
    const editors = []
    while (editors.length < 2)
      editors.push((await editorFixture(html``, { mash, local: true, phrases: ['sync'] })).editor)
    for (const editor of editors) await editor.sync.session.loadWork()
    for (const editor of editors) edit(editor)
    await Promise.all(editors.map(({ sync }) => sync.save()))
    const saved = await editors[0].sync.session.records.all('mash')
    expect(saved.map(({ mash }) => mash.label)).to.have.members(['Film', 'Film (copy)'])
  })

  describe('records of version 1', () => {
    let records
    const start = (local: string) =>
      createSync({
        options: { local },
        apis: { apis: () => [] } as never,
        host: document.createElement('div'),
      })

    beforeEach(async () => {
      records = (await import('./testing/records-v1.json')).default
      for (const { key, value } of records)
        await set(
          key,
          value.blob ? { ...value, blob: await (await fetch(value.blob)).blob() } : value,
          database,
        )
    })

    it('open as the draft of the saved mash, with its file', async () => {
      const sync = start('fixture')
      expect(await sync.mash()).to.deep.equal(records[2].value.mash)
      const [media] = await sync.find()
      expect(media).to.deep.equal(records[0].value.media)
      expect((await createImageBitmap((await sync.locate(media, 'raw')) as Blob)).width).to.equal(1)
      expect(await start('somebody else').find()).to.deep.equal([])
    })

    it('are read past those of a newer version, which stay as they are', async () => {
      const newer = { version: 2, anything: true }
      await set(records[2].key, newer, database)
      expect(await start('fixture').mash()).to.deep.equal(records[1].value.mash)
      expect(await get(records[2].key, database)).to.deep.equal(newer)
    })
  })

  it('fingerprints an edit, whatever the order of its fields and its URLs', () => {
    const media = (endpoint: string) => [{ id: 'a', resources: [{ request: { endpoint } }] }]
    expect(fingerprint({ fps: 25, media: media('x') })).to.equal(fingerprint({ media: media('y'), fps: 25 }))
    expect(fingerprint({ fps: 25 })).not.to.equal(fingerprint({ fps: 24 }))
  })

  it('makes any label a file name', () => {
    expect(['../a/b: "c"', ' . ', undefined, '映画'].map((label) => fileName(label, 'mp4'))).to.deep.equal([
      'a b c.mp4',
      'mash.mp4',
      'mash.mp4',
      '映画.mp4',
    ])
  })
})
