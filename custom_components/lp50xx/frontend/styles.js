// How the card looks. The colours come from the theme, except the board's.

export const CARD_STYLE = `
  :host { display: block; }
  ha-card { height: 100%; box-sizing: border-box; padding: 8px 16px 16px; }
  button { font: inherit; color: inherit; background: none; border: 0; padding: 0; cursor: pointer; }
  button:focus-visible { outline: 2px solid var(--primary-color); outline-offset: 2px; }
  .title {
    display: flex; align-items: baseline; justify-content: space-between; gap: 12px;
    width: 100%; padding: 10px 0; margin-bottom: 4px; border-radius: 4px; text-align: start;
  }
  .name { font-weight: 500; font-size: 1.15em; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .state { color: var(--secondary-text-color); flex: none; }
  .problem { color: var(--error-color); margin: 0; overflow-wrap: anywhere; }
  [hidden] { display: none !important; }

  /* The board is dark in both themes, as light only shows against the dark. */
  .board { background: #16181d; box-shadow: inset 0 0 0 1px #ffffff1f; direction: ltr; }
  .board.ring { position: relative; aspect-ratio: 1; max-width: 340px; margin: auto; border-radius: 50%; }
  .board.row { display: flex; flex-wrap: wrap; justify-content: center; padding: 10px; border-radius: 12px; }
  .led { display: grid; place-items: center; aspect-ratio: 1; border-radius: 50%; }
  .led:focus-visible { outline-color: white; outline-offset: 0; }
  .ring .led { position: absolute; width: var(--size); transform: translate(-50%, -50%); }
  .row .led { width: clamp(28px, 100% / var(--count), 56px); }
  .led::before {
    content: ""; width: 68%; aspect-ratio: 1; border-radius: 50%;
    background: linear-gradient(var(--light, #000) 0 0) #2a2d34; background-blend-mode: screen;
    box-shadow: 0 0 14px 1px var(--light, transparent);
  }
  .led.away::before { background: none; box-shadow: none; outline: 1px dashed #777; }
`;

export const CONTROLS_STYLE = `
  .paints { user-select: none; -webkit-user-select: none; -webkit-tap-highlight-color: transparent; }
  /* On the LEDs alone, so that a touch anywhere else scrolls the page. */
  .paints .led { touch-action: none; cursor: crosshair; }

  .controls {
    container-type: inline-size; min-width: 0; margin: 16px 0 0; padding: 0; border: 0;
    display: grid; grid-template-columns: minmax(0, 1fr); gap: 12px;
    --height: 44px; --radius: var(--ha-border-radius-lg, 12px); --mdc-icon-size: 20px;
    --surface: color-mix(in srgb, var(--disabled-color, #bdbdbd) 20%, transparent);
    --tint: color-mix(in srgb, var(--primary-color) 35%, transparent);
  }
  @supports not (color: color-mix(in srgb, red, red)) { .controls { --surface: #bdbdbd33; --tint: #03a9f459; } }
  .controls:disabled { opacity: 0.5; }
  .controls :disabled, .controls:disabled .slider { cursor: not-allowed; }
  .controls ha-icon { display: flex; flex: none; pointer-events: none; }
  .controls input, .controls select { font: inherit; color: inherit; margin: 0; border: 0; outline: 0; }
  .controls label:has(:focus-visible) { outline: 2px solid var(--primary-color); outline-offset: 2px; }
  .line { display: flex; flex-wrap: wrap; gap: 8px; }

  .brushes { display: grid; grid-template-columns: repeat(6, 1fr); gap: 10px 4px; justify-items: center; }
  @container (min-width: 420px) { .brushes { grid-template-columns: repeat(12, 1fr); gap: 7px; } }
  .swatches { display: contents; }
  .brush {
    position: relative; display: grid; place-items: center; width: 100%; max-width: 36px; aspect-ratio: 1;
    border-radius: 50%; background: var(--color, var(--surface)); box-shadow: inset 0 0 0 1px var(--divider-color);
  }
  .brush input { position: absolute; inset: 0; width: 100%; height: 100%; padding: 0; opacity: 0; cursor: pointer; }
  .brush.chosen::after {
    content: ""; position: absolute; inset: -4px; border: 2px solid var(--primary-text-color); border-radius: 50%;
    pointer-events: none;
  }
  .controls .brush:has(:focus-visible) { outline-offset: 5px; }
  .picker {
    background:
      radial-gradient(closest-side, var(--color) 52%, #fff 56% 64%, transparent 68%),
      conic-gradient(red, yellow, lime, cyan, blue, magenta, red);
  }
  .fill { border-radius: 10px; box-shadow: none; }

  .power { display: grid; place-items: center; width: var(--height); height: var(--height); border-radius: var(--radius); background: var(--surface); }
  .power[aria-pressed="true"] { background: var(--primary-color); color: var(--text-primary-color); }
  .slider {
    position: relative; flex: 1 1 96px; display: flex; align-items: center; gap: 6px; box-sizing: border-box;
    height: var(--height); padding: 0 12px; border-radius: var(--radius); direction: ltr;
    background: linear-gradient(to right, var(--tint) var(--share), transparent 0), var(--surface);
    cursor: pointer; touch-action: pan-y; user-select: none; -webkit-user-select: none; -webkit-tap-highlight-color: transparent;
  }
  .slider span { font-weight: 500; font-variant-numeric: tabular-nums; white-space: nowrap; }
  .slider input { position: absolute; inset: 0; width: 100%; height: 100%; opacity: 0; pointer-events: none; }

  .field { position: relative; flex: 1 1 120px; min-width: 0; border-radius: var(--radius); background: var(--surface); }
  .field span { position: absolute; top: 5px; inset-inline-start: 12px; font-size: 0.85em; line-height: 1.4; color: var(--secondary-text-color); pointer-events: none; }
  .field input, .field select {
    appearance: none; display: block; box-sizing: border-box; width: 100%; height: 48px; padding: 18px 12px 2px;
    background: none; text-overflow: ellipsis;
  }
  .field select { padding-inline-end: 30px; cursor: pointer; }
  .field option, .field optgroup { background: var(--card-background-color); color: var(--primary-text-color); }
  .field ha-icon { position: absolute; top: 14px; inset-inline-end: 8px; color: var(--secondary-text-color); }
  /* Phones zoom in on a smaller text field. */
  @media (pointer: coarse) { .field input { font-size: 16px; } }

  .presets form { justify-content: flex-end; }
  .presets .field { flex-basis: 100%; }
  .presets .offers { justify-content: space-between; gap: 0; margin: -4px -8px -8px; }
  .action {
    display: flex; align-items: center; gap: 6px; min-height: 40px; padding: 0 12px; border-radius: 20px;
    font-weight: 500; color: var(--primary-color);
  }
  .action.quiet { color: var(--secondary-text-color); }
  @media (hover: hover) { .action:hover { background: var(--surface); } }
  .action[type="submit"] { padding: 0 20px; background: var(--primary-color); color: var(--text-primary-color); }
  .delete .action[type="submit"] { background: var(--error-color); }

  .refusal {
    margin: 0; padding: 10px 12px; border-radius: var(--radius); overflow-wrap: anywhere;
    border-inline-start: 4px solid var(--error-color); background: color-mix(in srgb, var(--error-color) 12%, transparent);
  }
`;
