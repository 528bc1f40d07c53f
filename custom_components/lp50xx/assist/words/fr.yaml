words:
  can_you: "[est ce que] tu peux|peux tu"
  please: "stp|merci|s'il (te|vous) plaît"
  set:
    "met[s|tre]|règle|régler|mais|maître|(passe|ajuste|change|allume|active|démarre)[r]|ouvr(e|ir)"
  play: "(joue|lance|démarre)[r]"
  stop: "(arrête|stoppe)[r] (l'effet|les effets)"
  next: "[(joue|lance)[r]|mets|passe[r] à] ([l']effet suivant|[le] prochain effet)"
  color_of: "la couleur [du|de|des]"
  the: "le|la|les|l'"
  lights: "[tou(t|s|te|tes) [le|la|les|l']] (lumière|lampe|ampoule|éclairage)[s]|couleur|effet"
  at: "dans|du|de|des|à|au|aux|sur"
  here: "ici"
  to: "sur|en [mode]|(avec la|de) couleur"
  effect_before: "[l']effet|[le] préréglage"
synonyms:
  bougie: candle
answers:
  playing: "Effet {effect} lancé."
  stopped: "Effet arrêté."
  nothing_to_stop: "Aucun effet n'est en cours."
  unavailable: "Désolé, {name} est indisponible."
  partly_unavailable: "Certaines lumières sont indisponibles."
  ambiguous: "Désolé, plusieurs lumières s'appellent {name}."
  not_allowed: "Désolé, vous n'avez pas le droit de contrôler {name}."
  failed: "Désolé, cela n'a pas fonctionné."
