// Starts the example on loopback and calls it with Supabase's PostgREST client. Each answer is
// compared with what plain JavaScript finds in the CSV file. Run `npm ci && npm test` here.

import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { after, test } from 'node:test'

import { PostgrestClient } from '@supabase/postgrest-js'

const PAGE = 1000

function readFlights() {
  const text = readFileSync(new URL('../../data/flights.csv', import.meta.url), 'utf8')
  const [names, ...lines] = text.trim().split(/\r?\n/).map((line) => line.split(','))
  return lines.map((cells) => {
    const row = Object.fromEntries(names.map((name, at) => [name, cells[at]]))
    return {
      date: [row.year, row.month.padStart(2, '0'), row.day.padStart(2, '0')].join('-'),
      carrier: row.carrier,
      flight: Number(row.flight),
      origin: row.origin,
      dest: row.dest,
      dep_delay: /\d/.test(row.dep_delay) ? Number(row.dep_delay) : null,
      distance: Number(row.distance),
    }
  })
}

async function startServer() {
  const command = 'run --quiet --package keyquery-list-endpoint --example list_endpoint -- 0'
  const server = spawn('cargo', command.split(' '), { stdio: ['ignore', 'pipe', 'inherit'] })
  for await (const line of createInterface({ input: server.stdout })) {
    const [address] = line.match(/http:\/\/127\.0\.0\.1:\d+/) ?? []
    if (address) return { server, address }
  }
  throw new Error('the example ended before it listened')
}

const all = readFlights()
const { server, address } = await startServer()
after(() => server.kill())

const client = new PostgrestClient(`${address}/rest`)
const flights = (columns, options) => client.from('flights').select(columns, options)
const counted = () => flights('*', { count: 'exact' })

/** The rows sorted by keys, each a function that gives a number. Ties keep their order. */
const sorted = (...keys) =>
  [...all].sort((a, b) => keys.reduce((order, key) => order || key(a) - key(b), 0))
const delay = (it) => it.dep_delay ?? 0
const cancelled = (it) => it.dep_delay === null
const worst = sorted(cancelled, (it) => -delay(it))[0]

function filters(name, call, keeps) {
  test(name, async () => {
    const expected = all.filter(keeps)
    assert.ok(expected.length > 0 && expected.length < all.length, 'the filter must choose')
    const { data, count, error } = await call(counted())
    assert.equal(error, null)
    assert.deepEqual({ data, count }, { data: expected.slice(0, PAGE), count: expected.length })
  })
}

function answers(name, call, expected) {
  test(name, async () => {
    const { error, data, count, status } = await call()
    assert.deepEqual(
      { error, data, count, status },
      { error: null, count: null, status: 200, ...expected },
    )
  })
}

function refuses(name, call, status, code) {
  test(name, async () => {
    const reply = await call()
    assert.deepEqual([reply.data, reply.status, reply.error.code], [null, status, code])
    assert.deepEqual(Object.keys(reply.error), ['code', 'details', 'hint', 'message'])
  })
}

filters('eq', (q) => q.eq('origin', 'JFK'), (it) => it.origin === 'JFK')
filters('neq', (q) => q.neq('dep_delay', 0), (it) => delay(it) !== 0)
filters('gt', (q) => q.gt('dep_delay', 60), (it) => delay(it) > 60)
filters('lt', (q) => q.lt('dep_delay', -10), (it) => delay(it) < -10)
filters(
  'gte and lte',
  (q) => q.gte('distance', 529).lte('distance', 748),
  (it) => it.distance >= 529 && it.distance <= 748,
)
filters('like', (q) => q.like('dest', 'S%'), (it) => it.dest.startsWith('S'))
filters('ilike', (q) => q.ilike('dest', '%a_'), (it) => it.dest[1] === 'A')
filters('likeAnyOf', (q) => q.likeAnyOf('dest', ['L%', 'S%']), (it) => /^[LS]/.test(it.dest))
filters('ilikeAllOf', (q) => q.ilikeAllOf('dest', ['l%', '%x']), (it) => it.dest === 'LAX')
filters('is null', (q) => q.is('dep_delay', null), cancelled)
filters('not is null', (q) => q.not('dep_delay', 'is', null), (it) => !cancelled(it))
filters('isDistinct', (q) => q.isDistinct('dep_delay', 0), (it) => it.dep_delay !== 0)
filters('in', (q) => q.in('dest', ['LAX', 'SFO', 'a,b']), (it) => /LAX|SFO/.test(it.dest))
filters('notIn', (q) => q.notIn('origin', ['JFK', 'LGA']), (it) => it.origin === 'EWR')
filters(
  'match',
  (q) => q.match({ carrier: 'UA', dest: 'ORD' }),
  (it) => it.carrier === 'UA' && it.dest === 'ORD',
)
filters(
  'or',
  (q) => q.or('dest.eq.HNL,and(origin.eq.LGA,dep_delay.gt.120)'),
  (it) => it.dest === 'HNL' || (it.origin === 'LGA' && delay(it) > 120),
)
filters(
  'filter with an array',
  (q) => q.filter('dest', 'eq(any)', '{LAX, SFO}'),
  (it) => /LAX|SFO/.test(it.dest),
)
filters('a date', (q) => q.eq('date', '2013-02-09'), (it) => it.date === '2013-02-09')
filters(
  'a timestamp for a date',
  (q) => q.gte('date', new Date(Date.UTC(2013, 1, 9, 15, 30)).toISOString()),
  (it) => it.date >= '2013-02-09',
)

answers('select', () => flights(), { data: all.slice(0, PAGE) })
answers('columns and an alias', () => flights('flight, to:dest').limit(3), {
  data: all.slice(0, 3).map((it) => ({ flight: it.flight, to: it.dest })),
})
answers('no rows', () => counted().in('dest', []), { data: [], count: 0 })
answers('order', () => flights().order('distance').limit(5), {
  data: sorted((it) => it.distance).slice(0, 5),
})
answers('descending order has nulls first', () => flights().order('dep_delay', { ascending: false }), {
  data: sorted((it) => !cancelled(it), (it) => -delay(it)).slice(0, PAGE),
})
answers(
  'two orders, with nulls last',
  () => flights().order('dep_delay', { ascending: false, nullsFirst: false }).order('flight'),
  { data: sorted(cancelled, (it) => -delay(it), (it) => it.flight).slice(0, PAGE) },
)
answers('range', () => flights().range(20, 29), { data: all.slice(20, 30) })
answers('range with a count', () => counted().range(1000, 1999), {
  data: all.slice(1000, 2000),
  count: all.length,
  status: 206,
})
answers('a limit over the largest page', () => flights().limit(5000), { data: all.slice(0, PAGE) })
answers('head', () => flights('*', { count: 'exact', head: true }).eq('dest', 'LAX'), {
  data: null,
  count: all.filter((it) => it.dest === 'LAX').length,
})
answers('an estimated count', () => flights('*', { count: 'estimated' }).limit(1), {
  data: all.slice(0, 1),
  count: all.length,
  status: 206,
})
answers('single', () => flights().eq('dep_delay', worst.dep_delay).single(), { data: worst })
answers('maybeSingle of one', () => flights().limit(1).maybeSingle(), { data: all[0] })
answers('maybeSingle of none', () => flights().eq('dest', 'Zürich').maybeSingle(), { data: null })
answers('stripNulls', () => flights('dest,dep_delay').is('dep_delay', null).limit(1).stripNulls(), {
  data: [{ dest: all.find(cancelled).dest }],
})
answers('csv', () => flights('carrier,flight').limit(2).csv(), {
  data: ['carrier,flight', ...all.slice(0, 2).map((it) => `${it.carrier},${it.flight}`)].join('\n'),
})

refuses('single of none', () => flights().eq('dest', 'ZZZ').single(), 406, 'PGRST116')
refuses('single of many', () => flights().eq('dest', 'LAX').single(), 406, 'PGRST116')
refuses('a field that is not marked', () => flights('tailnum'), 400, '42703')
refuses('a value of another type', () => flights().eq('flight', 'UA1'), 400, '22P02')
refuses('a range past the end', () => counted().range(9000, 9009), 416, 'PGRST103')
refuses('an unknown table', () => client.from('planes').select(), 404, 'PGRST205')
refuses('insert', () => client.from('flights').insert({ flight: 1 }), 405, 'PGRST117')
