from vmass.decks.calls import trace_deck
