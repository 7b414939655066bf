import { useStore } from 'zustand';
import { type State, store } from '../store/state.ts';

/** The selector must give the same value until the state changes. */
export function useSagitta<Value>(selector: (state: State) => Value): Value {
  return useStore(store, selector);
}
