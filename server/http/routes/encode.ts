import { PassThrough } from 'node:stream'
import { isFinal, type LiveRender } from '../../queue/renders.ts'
import { notFound } from '../errors.ts'
import { makeOrder } from '../order.ts'
import { checkQuota, usedBytes } from '../quota.ts'
import { route, type Call } from '../route.ts'
import * as schemas from '../schemas.ts'
import { renderView } from '../views.ts'

/** Proxies close a connection that is silent for long. */
const heartbeatSeconds = 15

function renderOf({ renders, user, params: { id = '' } }: Call): LiveRender {
  const render = renders.find(user, id)
  if (!render) throw notFound('render', id)
  return render
}

const encode = route({
  method: 'POST',
  url: '/api/encode',
  name: 'encode',
  summary: 'Start to render a mash to one or more outputs',
  body: schemas.encodeRequest,
  mash: 'field',
  answers: { 202: schemas.idObject },
  async handle(call) {
    const { renders, user, db, settings, reply } = call
    const order = makeOrder(call.body, call)
    if (settings.quotaBytes < Infinity) checkQuota(settings.quotaBytes, usedBytes(db, user) + 1)
    const id = await renders.accept(user, order)
    reply.code(202).header('location', `${call.base}/api/encode/${id}`)
    return { id }
  },
})

const state = route({
  method: 'GET',
  url: '/api/encode/:id',
  name: 'encodeState',
  summary: 'How a render stands, and its outputs when it is done',
  quiet: true,
  answers: { 200: schemas.encodeState },
  handle: (call) => renderView(renderOf(call), call),
})

const events = route({
  method: 'GET',
  url: '/api/encode/:id/events',
  name: 'encodeEvents',
  summary: 'The same as server-sent events, until the render ends',
  quiet: true,
  answers: { 200: 'text/event-stream' },
  handle(call) {
    const { renders, request, reply, stopping } = call
    const render = renderOf(call)
    reply.type('text/event-stream').header('x-accel-buffering', 'no')
    if (request.method === 'HEAD') return reply.send()
    const stream = new PassThrough()
    const write = (text: string): void => void (stream.writable && stream.write(text))
    const end = (): void => void stream.end()
    const send = (): void => {
      // A slow reader misses steps of progress, but never the end.
      if (isFinal(render) || !stream.writableNeedDrain)
        write(`data: ${JSON.stringify(renderView(render, call))}\n\n`)
      if (isFinal(render) || stopping.aborted) end()
    }
    const unwatch = renders.watch(render.id, send)
    const heartbeat = setInterval(() => write(':\n\n'), heartbeatSeconds * 1000)
    stopping.addEventListener('abort', end)
    stream.once('close', () => {
      unwatch()
      clearInterval(heartbeat)
      stopping.removeEventListener('abort', end)
    })
    send()
    return reply.send(stream)
  },
})

const cancel = route({
  method: 'DELETE',
  url: '/api/encode/:id',
  name: 'cancelEncode',
  summary: 'Cancel a render. One that has ended stays as it is.',
  answers: { 200: schemas.encodeState },
  async handle(call) {
    const render = renderOf(call)
    await call.renders.cancel(render)
    await call.db.durable()
    return renderView(render, call)
  },
})

export const encodeRoutes = [encode, state, events, cancel]
