version: 1
name: Booster's return
description: A first stage that has just let its upper stage go flies back, and lands on the pad
scenario: returning-booster
steps:
  - land: launchpad
