# The parts that grammar.py makes sentences of, as hassil templates that never match an empty
# text. They cover Assist's own sentences for a color. `floor` may follow the name of a place, and
# `name_after` a light's. `verb_after` is for languages that end on a verb. Synonyms name effects.
words:
  can_you: "(can|could|would) you|i'd like [to]|i want"
  please: "please|for me"
  set: "set|change|switch|make|turn"
  play: "play|start"
  stop: "(stop|end) [the] effect[s]"
  next: "[play|start|(go|skip|switch) to] [the] next effect"
  color_of: "[the] (color|effect) of"
  the: "the|my|our"
  lights: "[all [[of] (the|my|our)]|every [single]|each [and every]]
    (light[s|ing]|lamp[s])|effect|color"
  name_after: "light|lamp"
  at: "in|on|at|of|across|around|throughout"
  floor: "floor"
  here: "here|[this] room"
  to: "[color|effect] to [the]|color"
  effect_after: "effect|preset"
synonyms:
  colour loop: color_loop
  solid: "off"
answers:
  playing: "Playing {effect}."
  stopped: "Stopped the effect."
  nothing_to_stop: "No effect is playing."
  unavailable: "Sorry, {name} is unavailable."
  partly_unavailable: "Some lights are unavailable."
  ambiguous: "Sorry, more than one light is called {name}."
  not_allowed: "Sorry, you are not allowed to control {name}."
  failed: "Sorry, that did not work."
