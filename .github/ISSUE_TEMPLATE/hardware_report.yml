name: First hardware report
description: Tell us how the integration behaves on a real chip, whether or not it works.
title: "Hardware report: "
body:
  - type: markdown
    attributes:
      value: >-
        This integration was written from the datasheets, and has not been tried on a real chip.
        Each question tests something that docs/architecture.md lists as an assumption. Skip those
        that do not apply to your board.
  - type: textarea
    id: hardware
    attributes:
      label: Your hardware
      description: The chip and its package, the LED board, the computer, the adapter, and the versions of Home Assistant and the integration.
      placeholder: LP5024 in VQFN on a ring of 8, Raspberry Pi 5, header I2C, Home Assistant OS
    validations:
      required: true
  - type: dropdown
    id: colors
    attributes:
      label: Do the right LEDs light?
      description: Turn the Bank off. Then set the first LED to red, and the last one to blue.
      options:
        - Yes, and the others are dark
        - LEDs that should be off are lit, and lit ones are dark
        - The wrong LED or the wrong colour lights
        - Nothing lights
    validations:
      required: true
  - type: dropdown
    id: repeated_start
    attributes:
      label: "LP50xx, LP55281: do effects run cleanly?"
      description: Play Chase on the Bank for a minute. On most adapters this joins several writes with repeated starts.
      options:
        - "Yes"
        - Some LEDs lag, stick or flash
        - The lights turn unavailable
  - type: dropdown
    id: curve
    attributes:
      label: "LP50xx: what does the logarithmic dimming curve do?"
      description: Set the Bank to white at 50%, and switch Dimming curve from Linear to The chip's logarithmic. If you can, measure the LEDs' current with both, and add it under the last question.
      options:
        - The LEDs get dimmer, and still brighten steadily from 1% to 100%
        - The LEDs stay the same, or get brighter
        - Some step up in brightness makes them dimmer
  - type: input
    id: power_save
    attributes:
      label: "LP50xx: how much current does VCC draw with every LED off?"
      description: If you have a meter, measure with the chip's power save switch on, and then off.
  - type: dropdown
    id: display
    attributes:
      label: "LP5018, LP5024: does a display at 0x3C on the same bus disturb the LEDs?"
      options:
        - Yes, they change when it updates
        - No, they stay as they are
  - type: textarea
    id: tlc5952
    attributes:
      label: "TLC5952: what does the chip report?"
      description: >-
        With SOUT wired to MISO, give VCC, the LED supply and the SPI clock. Is the chain's length
        accepted? Are healthy LEDs reported as shorted at a threshold of 70%, and at 80%? With one
        LED left unconnected, does the LED test name that output? Is overheating reported while
        the chip is cool?
  - type: textarea
    id: diagnostics
    attributes:
      label: Diagnostics, and anything else
      description: Choose Download diagnostics in the entry's menu, and drop the file here. If EN is on a GPIO, say whether the LEDs stay lit while Home Assistant restarts.
