words:
  can_you: "(kannst|könntest|würdest) du [mir|uns]|ich (möchte|will)|wir (möchten|wollen)"
  please: "bitte|danke|jetzt|sofort|gleich|noch|doch|[bitte|doch] mal [eben]"
  set: "(stell|setz|schalt|[ver]änder|färb|lass)[e]"
  play: "spiel[e]|starte"
  stop: "(stopp[e]|beende) [bitte] [den|die] Effekt[e]|[den|die] Effekt[e] (stoppen|beenden)"
  next: "[spiel[e]|starte] [bitte] [der|den|zum] nächste(r|n) Effekt"
  color_of: "[die] Farbe [in|im|an|am|bei|beim|auf|von|vom]|in|im|an|am|bei|beim|auf|von|vom"
  the: "der|die|das|dem|den|des"
  lights: "[(alle|sämtliche|jede|ganze|komplette|gesamte)[n|r|s] [der]]
    (Licht[s|es|er|ern]|Lampe[n]|Leuchten|Beleuchtung[en])|Farbe|Effekt"
  at: "in|im|an|am|bei|beim|auf|von|vom"
  floor: "s|Geschoss"
  here: "hier|[hier (im|in diesem)|diese(m|n|s)] (Raum|Bereich|Zimmer)"
  to: "[[die] Farbe] (auf [den|das]|zu)|[die|in] Farbe|in"
  effect_before: "Effekt|Preset"
  effect_after: "Effekt"
  verb_after: "ein|um|ab|setzen|[ein]stellen|[ver]ändern|[er]leuchten [lassen]|[ein]färben"
synonyms:
  Kerze: candle
answers:
  playing: "Effekt {effect} gestartet."
  stopped: "Effekt beendet."
  nothing_to_stop: "Es läuft kein Effekt."
  unavailable: "Entschuldigung, {name} ist nicht verfügbar."
  partly_unavailable: "Einige Lichter sind nicht verfügbar."
  ambiguous: "Entschuldigung, mehrere Lichter heißen {name}."
  not_allowed: "Entschuldigung, du darfst {name} nicht steuern."
  failed: "Entschuldigung, das hat nicht geklappt."
