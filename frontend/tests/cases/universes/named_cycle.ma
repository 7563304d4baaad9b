universe constraint Type[a] < Type[b].
universe constraint Type[b] < Type[a].
universe cyclic constraint Type[c] < Type[c].
