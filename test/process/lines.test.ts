import { PassThrough } from 'node:stream';
import { expect, it, vi } from 'vitest';
import { Conversation } from '../../adapters/process/conversation.js';
import { LineReader } from '../../adapters/process/lines.js';

it.each([1, 3, 1000])('finds the lines in chunks of %i bytes, and passes over blank ones', (size) => {
  const bytes = Buffer.from('{"a":"größe €"}\n\n \r\n{}\r\n{"unfinished"');
  const reader = new LineReader();
  const found = [];
  for (let at = 0; at < bytes.length; at += size) found.push(...reader.read(bytes.subarray(at, at + size)));
  expect(found).toEqual(['{"a":"größe €"}', '{}\r']);
});

it('stops a program as soon as its line passes 500 MiB, without waiting for the end', async () => {
  const channel = new PassThrough();
  channel.write = () => true;
  const stop = vi.fn(async () => false);
  const conversation = new Conversation({ name: 'sim', channel, ended: new Promise(() => {}), stop }, {});
  const reply = conversation.call('setUp', {});
  const mebibyte = Buffer.alloc(2 ** 20, '{');
  for (let sent = 0; sent < 500; sent++) channel.emit('data', mebibyte);
  expect(stop).not.toHaveBeenCalled();
  channel.emit('data', Buffer.from('{'));
  await expect(reply).rejects.toThrow('sim sent a line of over 500 MiB. Let it send less at once.');
  expect(stop).toHaveBeenCalledOnce();
});
