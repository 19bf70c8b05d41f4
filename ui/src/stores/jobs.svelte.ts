import type { Target } from '../generated';
import { InstallJob, type InstallOrder } from './install-job.svelte';
import { selection } from './selection.svelte';

/** Work in progress and lately ended. It belongs to no page, and carries on when the page or the engine changes. */
class Jobs {
  all = $state.raw<InstallJob[]>([]);

  /** The latest job for a platform. One package may serve several, as Linux's does. */
  for(target: Target, platform: string): InstallJob | undefined {
    return this.all.findLast(
      ({ order }) => order.target.engine === target.engine && order.package.platforms.includes(platform),
    );
  }

  install(order: InstallOrder) {
    const earlier = this.for(order.target, order.platform);
    if (earlier?.active) return;

    const job = new InstallJob(order);
    this.all = [...this.all.filter((it) => it !== earlier), job];
    void job.run(async () => {
      await selection.workspace?.checkStatus();
      void selection.workspace?.readCatalog();
    });
  }

  dismiss(job: InstallJob) {
    this.all = this.all.filter((it) => it !== job);
  }
}

export const jobs = new Jobs();
