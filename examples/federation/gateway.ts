import { ApolloGateway, IntrospectAndCompose } from '@apollo/gateway';
import { ApolloServer } from '@apollo/server';
import { ApolloServerPluginLandingPageDisabled } from '@apollo/server/plugin/disabled';
import { startStandaloneServer } from '@apollo/server/standalone';

// Left alone, the gateway probes cloud metadata addresses and reports its usage to Apollo.
process.env.APOLLO_TELEMETRY_DISABLED = 'true';

/** Composes subgraphs, given as name and URL, and serves the result. */
export async function startGateway(
  urls: Record<string, string>,
  port: number,
): Promise<{ url: string; stop(): Promise<void> }> {
  const subgraphs = Object.entries(urls).map(([name, url]) => ({ name, url }));
  const server = new ApolloServer({
    gateway: new ApolloGateway({ supergraphSdl: new IntrospectAndCompose({ subgraphs }) }),
    plugins: [ApolloServerPluginLandingPageDisabled()],
  });
  const { url } = await startStandaloneServer(server, { listen: { host: '127.0.0.1', port } });
  return { url, stop: () => server.stop() };
}
