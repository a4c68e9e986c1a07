import { measure } from "@eigenwave/testkit/measure";
import type { Job } from "../measure/protocol";
import { answered } from "../measure/timing";
import type { Outcome } from "../results";
import { scipyFiniteDifference, scipySineBasis } from "./levels";
import { mlMatrixEigen, scipyEigen } from "./matrices";
import type { Peer, PeerContext } from "./peer";

export const PEERS: readonly Peer[] = [mlMatrixEigen, scipyEigen, scipySineBasis, scipyFiniteDifference];

export async function timePeer(
  { solver, fixture, size = 0 }: Job & { type: "peer" },
  context: PeerContext,
): Promise<Outcome> {
  const peer = PEERS.find(({ id }) => id === solver);
  if (peer === undefined) throw new Error(`there is no peer ${solver}`);
  const timing = await peer.time(fixture, size, context);
  const { error, mismatch } = measure({ values: timing.output.map((value) => ({ ...value, error: 0 })) }, fixture);
  return { ...answered(timing, error), message: mismatch };
}
