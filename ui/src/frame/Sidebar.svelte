<script lang="ts">
  import { CircleUserRound } from '@lucide/svelte';
  import logo from '../../../icons/turnkey.svg';
  import { signedIn } from '../accounts/standing';
  import Badge from '../components/Badge.svelte';
  import { count } from '../lib/format';
  import { PAGES } from '../pages';
  import { navigation } from '../stores/navigation.svelte';
  import type { Workspace } from '../stores/workspace.svelte';

  let { workspace }: { workspace: Workspace | null } = $props();
</script>

<aside>
  <div class="brand"><img src={logo} alt="" width="24" height="24" />Turnkey</div>
  <nav aria-label="Pages">
    {#each PAGES as { title, icon: Icon, badge } (title)}
      {@const amount = (workspace && badge?.amount(workspace)) ?? 0}
      <button
        type="button"
        aria-current={title === navigation.page ? 'page' : undefined}
        onclick={() => (navigation.page = title)}
      >
        <Icon size={15} />{title}
        {#if badge && amount > 0}
          <span class="attention" role="img" aria-label={count(amount, badge.noun)}>
            <Badge tone={badge.tone}>{amount}</Badge>
          </span>
        {/if}
      </button>
    {/each}
  </nav>
  {#each signedIn(workspace?.accounts.value ?? null) as { service, name } (service)}
    <button type="button" class="account small" title="{service}: {name}" onclick={() => (navigation.page = 'Sources')}>
      <CircleUserRound size={15} /><span class="truncate">{name}</span>
    </button>
  {/each}
</aside>

<style>
  aside {
    display: flex;
    flex-direction: column;
    padding: 0 8px 8px;
    border-right: 1px solid var(--line);
    background: var(--canvas);
  }
  .brand,
  button {
    display: flex;
    align-items: center;
    gap: 8px;
    height: 30px;
    padding: 0 9px;
  }
  .brand {
    height: 48px;
    padding-left: 5px;
    font-size: 14px;
    font-weight: 600;
  }
  nav {
    display: grid;
    gap: 2px;
    margin: 12px 0 auto;
  }
  button {
    border-radius: var(--radius);
    color: var(--text-muted);
    font-weight: 500;
  }
  .attention {
    display: flex;
    margin: 0 -3px 0 auto;
  }
  .account {
    font-weight: 400;
  }
  button:hover {
    background: var(--hover);
  }
  button[aria-current] {
    background: var(--pressed);
    color: var(--text);
  }
</style>
