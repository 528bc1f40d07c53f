words:
  can_you: "[me] (puedes|podés|podría[s])"
  please: "por favor|porfa|gracias"
  set: "pon[ga|er|é]|estable[z]c(a|er|é)|(ajust|configur|cambi)(á|e|ar)"
  play: "reproduce|inicia"
  stop: "(detén|para|quita) (el efecto|los efectos)"
  next: "[pon|reproduce|pasa|cambia] [el|al] ((siguiente|próximo) efecto|efecto siguiente)"
  color_of: "[[el] color [de]] (en|de|del|[en|de|del] [el|la] (planta|piso))|[el] color [de]"
  the: "el|la|los|las"
  lights: "[todas [el|la|los|las]] (luz|luces|interruptor[es]|llave[s] [de la
    luz]|(lámpara|bombilla|bombillo|ampolleta|luminaria|lamparilla|foco)[s])|efecto"
  at: "en|de|del|[en|de|del] [el|la] (planta|piso)"
  floor: "planta|piso"
  here: "aquí|acá|habitaci(ón|ones)|(pieza|cuarto|aposento|sala|[re]cámara)[s]"
  to: "(a|al|en) [modo|color]|color"
  effect_before: "[el] (efecto|preajuste)"
synonyms:
  arco iris: rainbow
  vela: candle
answers:
  playing: "Efecto {effect} activado."
  stopped: "Efecto detenido."
  nothing_to_stop: "No hay ningún efecto activo."
  unavailable: "Lo siento, {name} no está disponible."
  partly_unavailable: "Algunas luces no están disponibles."
  ambiguous: "Lo siento, hay varias luces que se llaman {name}."
  not_allowed: "Lo siento, no tienes permiso para controlar {name}."
  failed: "Lo siento, no ha funcionado."
