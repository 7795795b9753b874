// Run `npm start`, then: npx tsx examples/federation/main.ts [URL of grasp]
import { startAccounts } from './accounts.ts';
import { startGateway } from './gateway.ts';

const users = ['P2', 'P6', 'P9'].map((key) => ({
  name: `user-${key}`,
  vertex: { graphId: 'paper-example', key },
}));

await startAccounts(users, 4001);
const grasp = process.argv[2] ?? 'http://127.0.0.1:4000/graphql';
const { url } = await startGateway({ accounts: 'http://127.0.0.1:4001/graphql', grasp }, 4002);
console.log(`The gateway is at ${url}`);
