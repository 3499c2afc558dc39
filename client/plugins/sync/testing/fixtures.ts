import { aTimeout, fixtureCleanup, waitUntil } from '@open-wc/testing'
import { clear, createStore } from 'idb-keyval'

export const database = createStore('media-masher', 'records')

export async function forgetEverything(): Promise<void> {
  fixtureCleanup()
  // A removed editor writes its last draft before the next turn.
  await aTimeout(0)
  sessionStorage.clear()
  await clear(database)
}

export async function until<Value>(condition: () => Value): Promise<Awaited<Value>> {
  let value
  await waitUntil(async () => (value = await condition()), `${condition}`, { timeout: 25_000, interval: 10 })
  return value
}

export async function pictureFile(name: string, color = '#008800'): Promise<File> {
  const context = new OffscreenCanvas(32, 18).getContext('2d')
  context.fillStyle = color
  context.fillRect(0, 0, 32, 18)
  return new File([await context.canvas.convertToBlob()], name)
}

/** Answers `fetch` for the paths in `routes`, until `restore` is called. */
export function answerFetch(routes: Record<string, (body) => unknown>) {
  const real = window.fetch
  const calls = []
  window.fetch = async (url, init) => {
    const { pathname, search } = new URL(url as string, location.href)
    if (!routes[pathname]) return real(url, init)
    const body = init?.body ? JSON.parse(init.body as string) : undefined
    calls.push({ path: pathname + search, method: init?.method, body })
    const answer = await routes[pathname](body)
    return answer instanceof Response ? answer : Response.json(answer)
  }
  return { calls, restore: () => void (window.fetch = real) }
}
