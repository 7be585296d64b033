// Runs in the page: `clients[name](operation)` makes one call as that library's manual would.
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { createClient } from '@connectrpc/connect';
import { createConnectTransport, createGrpcWebTransport } from '@connectrpc/connect-web';
import { createTRPCClient, httpBatchLink, httpBatchStreamLink } from '@trpc/client';
import { DefaultChatTransport } from 'ai';
import axios from 'axios';
import { JSONRPCClient } from 'json-rpc-2.0';
import ky from 'ky';
import OpenAI from 'openai';
import { io } from 'socket.io-client';
import { shopService } from './shop-service.js';

/** Only the call that is meant to run out of time has a limit that it could reach. */
const limit = (operation) => (operation === 'timeout' ? 500 : 60_000);
const signalFor = (operation) => AbortSignal.timeout(limit(operation));

async function collect(stream) {
  const items = [];
  for await (const item of stream) items.push(item);
  return items;
}

const byAxios = (adapter) => async (operation) =>
  (await axios(`/rest/${operation}`, { adapter, timeout: limit(operation) })).data;
const byTrpc = (link) => (operation) =>
  createTRPCClient({ links: [link({ url: '/trpc' })] })[operation].query(undefined, {
    signal: signalFor(operation),
  });
const byConnect = (transport) => (operation) =>
  createClient(shopService, transport({ baseUrl: '/' }))[operation]({}, { timeoutMs: limit(operation) });

window.clients = {
  'axios by XHR': byAxios('xhr'),
  'axios by fetch': byAxios('fetch'),
  ky: (operation) => ky(`/rest/${operation}`, { retry: 0, timeout: limit(operation) }).json(),
  async openai(operation) {
    const options = {
      apiKey: 'none',
      dangerouslyAllowBrowser: true,
      maxRetries: 0,
      timeout: limit(operation),
    };
    const client = new OpenAI({ ...options, baseURL: `${location.origin}/openai/${operation}` });
    const chunks = [];
    for await (const chunk of await client.chat.completions.create({
      model: 'any',
      messages: [],
      stream: true,
    })) {
      chunks.push(chunk);
    }
    return chunks;
  },
  async ai(operation) {
    const transport = new DefaultChatTransport({ api: `/ai/${operation}` });
    return collect(
      await transport.sendMessages({ chatId: '1', messages: [], abortSignal: signalFor(operation) }),
    );
  },
  async Apollo(operation) {
    const link = new HttpLink({
      uri: '/graphql',
      fetch: (url, init) => fetch(url, { ...init, signal: signalFor(operation) }),
    });
    const client = new ApolloClient({ link, cache: new InMemoryCache() });
    return (await client.query({ query: gql(`query ${operation} { ${operation} }`) })).data;
  },
  tRPC: byTrpc(httpBatchLink),
  'tRPC, streamed': byTrpc(httpBatchStreamLink),
  Connect: byConnect(createConnectTransport),
  'gRPC-Web': byConnect(createGrpcWebTransport),
  'json-rpc-2.0'(operation) {
    const client = new JSONRPCClient(async (call) => {
      const response = await fetch('/rpc', {
        method: 'POST',
        body: JSON.stringify(call),
        signal: signalFor(operation),
      });
      client.receive(await response.json());
    });
    return client.request(operation);
  },
  async 'socket.io'(operation) {
    const socket = io({ transports: ['polling'], reconnection: false });
    await new Promise((resolve) => socket.on('connect', resolve));
    return socket.timeout(limit(operation)).emitWithAck(operation);
  },
};
