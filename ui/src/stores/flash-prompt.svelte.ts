import type { FlashRequest, Target } from '../generated';

/** The flash that is waiting for the user's agreement. Any page can ask for one. */
class FlashPrompt {
  current = $state.raw<{ target: Target; request: FlashRequest } | null>(null);
}

export const flashPrompt = new FlashPrompt();
