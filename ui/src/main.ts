import { mount } from 'svelte';
import App from './App.svelte';
import { selection } from './stores/selection.svelte';
import { theme } from './stores/theme.svelte';
import './styles/tokens.css';
import './styles/base.css';

// Most answers come within this time. Drawing each loading state first would flicker, and delay them.
const PATIENCE_MS = 100;

const answered = Promise.all([theme.restore(), selection.load().then(() => selection.firstReading)]);
const patience = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
void Promise.race([answered, patience]).finally(() => mount(App, { target: document.body }));
