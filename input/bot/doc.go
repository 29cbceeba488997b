// Package bot plays 64pixels with no screen, on any kind of server.
//
//	b, err := bot.Connect(ctx, "localhost", bot.Config{Name: "porter"})
//	if err != nil {
//		log.Fatal(err)
//	}
//	defer b.Close()
//	for event := range b.Events(ctx) {
//		if chat, ok := event.(world.Chat); ok && chat.Text == "open up" {
//			plate, err := b.Nearest(ctx, 64, func(c world.Cell) bool { return c.Block == world.Plate })
//			if err == nil {
//				err = b.GoTo(ctx, plate)
//			}
//			if err != nil {
//				b.Say(ctx, err.Error())
//			}
//		}
//	}
//
// A bot predicts the result of its own commands, as the terminal client does. A call that acts returns as soon as the
// command is on its way, and the bot's view already shows the result. If the server
// then refuses the command, the view is corrected and there is a [world.Refused]
// event. [Bot.Sync] waits for the server.
//
// Programs in other languages play through [Bot.ServeJSON], [Bot.ServeAtlas] and
// [Bot.ServeEntity], which are what "px64 bot" runs.
package bot
