/** By title. */
export const DESCRIPTIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "Pride and Prejudice":
      "Elizabeth Bennet has made up her mind about the proud Mr Darcy, and he about her. Both are wrong.",
    Emma: "A clever, idle heiress arranges her neighbours' marriages and misreads every heart in the village, her own too.",
    Persuasion:
      "Eight years ago Anne Elliot was talked out of marrying a penniless sailor. Now he is back, and rich.",
    "Sense and Sensibility":
      "Two sisters lose their home. One hides all that she feels, and the other hides nothing.",
    "Northanger Abbey":
      "A girl who has read too many thrillers is invited to a real abbey, and expects the worst.",
    "Jane Eyre":
      "An orphan turned governess falls for her employer, whose house keeps a secret on its top floor.",
    Villette:
      "Lucy Snowe crosses the Channel alone to teach in a girls' school, and tells us less than she knows.",
    "Wuthering Heights":
      "A foundling on the Yorkshire moors loses the woman he loves, and makes two families pay.",
    "The Tenant of Wildfell Hall":
      "A painter moves into a half-ruined house with her small son. Her diary explains whom she has fled.",
    "Great Expectations":
      "A blacksmith's boy is made a gentleman by an unknown benefactor, and guesses wrongly who it is.",
    "David Copperfield": "From a bottle warehouse to a writer's desk, by way of an aunt who hates donkeys.",
    "Bleak House": "A lawsuit that nobody understands slowly eats everyone who hopes to gain by it.",
    "A Tale of Two Cities":
      "Two men with one face love one woman, in London and in the Paris of the guillotine.",
    "Oliver Twist": "A workhouse boy asks for more, runs away, and falls in with London's pickpockets.",
    "A Christmas Carol": "Three spirits have one night to thaw the meanest man in London.",
    Middlemarch: "An idealist and a doctor each marry the wrong person, in a town that notices everything.",
    "Silas Marner": "A lonely weaver is robbed of his gold, and finds a child asleep by his fire.",
    "The Waste Land": "A long poem in many voices, pieced together from the wreckage of the First World War.",
    "North and South":
      "A parson's daughter moves to a mill town, and argues with its sternest master during a strike.",
    Cranford: "The ladies of a small town keep up appearances on very little money.",
    "Far from the Madding Crowd":
      "Bathsheba runs her own farm, and is courted by a shepherd, a neighbour and a soldier.",
    "Tess of the d'Urbervilles":
      "A poor girl is sent to claim kin with a rich family, and is blamed for what is done to her there.",
    "Vanity Fair": "Becky Sharp has no money, no family and no scruples, and means to reach the top.",
    "The Sun Also Rises":
      "Friends adrift after the war drink their way from Paris to the bullfights of Pamplona.",
    Frankenstein:
      "A student builds a living being and runs from it. It learns to read, and comes to find him.",
    Dracula: "Letters and diaries follow a Transylvanian count who has bought a house near London.",
    "The Picture of Dorian Gray": "A young man stays beautiful while his portrait shows what he has become.",
    "The Importance of Being Earnest":
      "Two bachelors borrow the same name, and two women insist on marrying it.",
    "The Turn of the Screw":
      "A governess is sure that the dead have come for her pupils. Nobody else admits to seeing them.",
    "The Portrait of a Lady":
      "A fortune is meant to set Isabel Archer free. It draws the wrong kind of attention.",
    "The Woman in White":
      "A midnight meeting on a lonely road leads a drawing teacher to a plot against an heiress.",
    "The Moonstone": "A diamond vanishes on the night of a birthday party, and each witness tells a part.",
    "The Hound of the Baskervilles":
      "Sherlock Holmes looks into a family curse that leaves very real paw prints on Dartmoor.",
    "The Adventures of Sherlock Holmes":
      "Twelve cases, among them a speckled band, a Christmas goose and a league of red-headed men.",
    البخلاء:
      "The Book of Misers, in Arabic: comic tales of the stingy of Basra and Khorasan, and their excuses.",
    "The Thirty-Nine Steps":
      "Wanted for a murder in his own flat, Richard Hannay runs for the Scottish hills.",
    "Treasure Island": "Jim Hawkins finds a map, and sails with a ship's cook who is far too friendly.",
    Kidnapped: "Sold to sea by his uncle, David Balfour crosses the Highlands with an outlaw.",
    "Strange Case of Dr Jekyll and Mr Hyde":
      "A lawyer wonders why his respectable friend has left everything to a brute.",
    "Robinson Crusoe": "A castaway builds a life from a wreck. Years later, he sees a footprint.",
    "Gulliver's Travels":
      "A ship's surgeon visits the tiny, the huge, the learned and the horses, and goes off people.",
    "Three Men in a Boat":
      "Three friends and a dog row up the Thames for their health, and cannot open a tin.",
    "The Time Machine": "An inventor travels to the year 802,701, and finds that humankind has split in two.",
    "The War of the Worlds": "Martians land in Surrey, and the army lasts a weekend.",
    "The Invisible Man": "A bandaged stranger takes a room at a village inn, and asks not to be disturbed.",
    "Twenty Thousand Leagues Under the Seas":
      "The sea monster turns out to be a submarine, whose captain lets no guest leave.",
    "Around the World in Eighty Days":
      "Phileas Fogg bets half his fortune on the timetables, with a detective at his heels.",
    We: "In a city of glass where people are numbers, an engineer is dismayed to grow a soul.",
    "R.U.R.": "The play that gave us the word robot, in which the robots stop taking orders.",
    "The Count of Monte Cristo":
      "A sailor escapes from fourteen years in prison with a fortune and a list of names.",
    "The Three Musketeers":
      "D'Artagnan arranges three duels on his first day in Paris, and gains three friends.",
    "Les Misérables":
      "A convict who stole a loaf tries to live a good life. A policeman will not forget him.",
    "Madame Bovary":
      "A country doctor's wife wants the life that novels promised her, and buys it on credit.",
    Germinal: "A newcomer leads starving coal miners into a strike.",
    พระอภัยมณี:
      "Phra Aphai Mani, in Thai: the verse tale of a prince with a magic flute, a sea ogress and a mermaid.",
    Candide: "A young man is taught that all is for the best, and then everything happens to him.",
    "Don Quixote": "A gentleman reads about knights until he becomes one, and takes a farmer for his squire.",
    "Dom Casmurro": "An old man sets out to prove that his wife betrayed him. The reader may not agree.",
    "War and Peace": "Five Russian families dance, marry and grieve while Napoleon marches on Moscow.",
    "Anna Karenina": "Anna leaves her husband for an officer, while a landowner looks for a way to live.",
    "Crime and Punishment":
      "A student kills a pawnbroker to prove a theory, and cannot keep away from the police.",
    "The Brothers Karamazov":
      "A dreadful father is murdered, and each of his sons has something to answer for.",
    Ulysses: "One June day in Dublin, from inside the heads of three people.",
    "The Cherry Orchard": "A family could save its estate by acting now, and gives a party.",
    "A Doll's House":
      "Nora once forged a signature to save her husband. His answer shows her what her marriage is.",
    Hamlet: "A ghost asks a prince for revenge, and the prince wants to be sure.",
    "The Tempest": "An exiled duke raises a storm that brings his enemies to his island.",
    "The Metamorphosis": "A salesman wakes up as a huge insect, and worries about missing his train.",
    "The Trial": "Josef K. is arrested one morning. Nobody will tell him what for.",
    "Mrs Dalloway": "On one London day, a woman prepares a party and a soldier cannot leave the war behind.",
    "To the Lighthouse": "A boat trip is put off for the weather, and is made ten years later.",
    Dubliners: "Fifteen stories of people who nearly change their lives.",
    "Heart of Darkness": "A steamboat goes up the Congo to fetch an ivory agent whom everyone admires.",
    "A Room with a View": "A kiss on a hillside near Florence follows Lucy home to Surrey.",
    "Moby-Dick": "A whaling captain hunts the whale that took his leg, and brings his crew along.",
    "Adventures of Huckleberry Finn":
      "A runaway boy and a man escaping slavery take a raft down the Mississippi.",
    "Little Women": "Four sisters grow up short of money while their father is away at the war.",
    "The Scarlet Letter":
      "Puritan Boston makes Hester wear her shame. She will not name the man who shares it.",
    "The Age of Innocence": "Newly engaged, a New York lawyer meets his bride's scandalous cousin.",
    "The Great Gatsby": "A millionaire throws party after party in the hope that one guest will come.",
    "My Ántonia": "A man remembers the Bohemian girl with whom he grew up on the Nebraska prairie.",
    Passing: "Two childhood friends meet again. One is living as white, and her husband does not know.",
    "The Call of the Wild": "A pet dog is stolen to pull sledges in the Klondike, and learns fast.",
    "Narrative of the Life of Frederick Douglass":
      "Born into slavery, he learned to read in secret, escaped, and wrote it down.",
    Walden: "Two years in a hut by a pond, with the accounts to show how little it took.",
    Meditations: "A Roman emperor's notes to himself on keeping his temper and doing his job.",
    "Leaves of Grass": "Long, loose poems that try to take in the whole of America.",
    Gitanjali: "Short songs of devotion from Bengal.",
    "The Odyssey": "Getting home from Troy takes ten years, and the house is full of suitors.",
    Kokoro: "A student befriends a withdrawn older man, who at last explains himself in a letter.",
    "Journey to the West": "A monk sets out for India, guarded by a monkey who once went to war with heaven.",
    "Alice's Adventures in Wonderland":
      "Alice follows a rabbit to a place where everyone is logical and nobody makes sense.",
    "The Wind in the Willows": "Mole and Rat would like a quiet life by the river. Toad has discovered cars.",
    "The Secret Garden":
      "A cross orphan finds a buried key, a locked garden and a cousin who is hidden away.",
    "Anne of Green Gables": "They asked the orphanage for a boy. They got Anne, who never stops talking.",
    "The Railway Children": "Father is taken away, and three children make friends with a country railway.",
    "Five Children and It": "A grumpy sand fairy grants one wish a day. Each goes wrong by sunset.",
    "Black Beauty": "A horse tells of his owners, the kind and the cruel.",
    Heidi: "A small girl is left with her gruff grandfather, high in the Alps.",
    "The Wonderful Wizard of Oz":
      "A cyclone drops Dorothy in Oz, and the only way home is a yellow brick road.",
  }),
);
