<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
<Control><Title>指定河川洪水予報</Title><DateTime>2026-09-01T02:00:00Z</DateTime>
<Status>通常</Status><PublishingOffice>架空河川事務所 架空気象台</PublishingOffice></Control>
<Head xmlns="http://xml.kishou.go.jp/jmaxml1/informationBasis1/">
<Title>架空川種類51</Title><ReportDateTime>2026-09-01T11:00:00+09:00</ReportDateTime>
<EventID>990001000100</EventID><InfoType>発表</InfoType><Serial>3</Serial><InfoKind>指定河川洪水予報</InfoKind>
<Headline><Text>架空川では、水位が上昇</Text>
<Information type="指定河川洪水予報（予報区域）"><Item><Kind><Name>種類51</Name><Code>51</Code></Kind>
<Areas><Area><Name>架空川</Name><Code>990001000100</Code></Area></Areas></Item></Information>
<Information type="指定河川洪水予報（府県予報区等）"><Item><Kind><Name>種類51</Name><Code>51</Code></Kind>
<Areas><Area><Name>山口県</Name><Code>350000</Code></Area></Areas></Item></Information>
</Headline></Head>
<Body xmlns="http://xml.kishou.go.jp/jmaxml1/body/meteorology1/" xmlns:eb="http://xml.kishou.go.jp/jmaxml1/elementBasis1/">
<Warning><Item><Kind><Property><Type>主文</Type><Text>【警戒レベル５相当】災害が発生しています。架空川では、大崎（左岸）付近において越水による氾濫の発生を確認しました。</Text></Property></Kind><Stations><Station><Name>上橋</Name><Code type="水位観測所">99000100010047189</Code></Station></Stations></Item>
<Item><Kind><Code>1</Code></Kind><Areas><Area><Name>上橋</Name><Code>99000100010047189</Code><Prefecture>山口県</Prefecture><City>防府市</City><CityCode>3520600</CityCode><SubCityList>本町 新町</SubCityList></Area></Areas></Item><Item><Kind><Code>2</Code><Property><Text>大崎地点からの氾濫による浸水が想定される地区</Text></Property></Kind><Areas><Area><Name>山口県防府市</Name><City>防府市</City><CityCode>3520600</CityCode><SubCityList>本町</SubCityList></Area></Areas></Item></Warning>
<MeteorologicalInfos type="水位・流量情報"><TimeSeriesInfo><TimeDefines><TimeDefine timeId="1"><DateTime>2026-09-01T11:00:00+09:00</DateTime><Name>現況</Name></TimeDefine>
<TimeDefine timeId="2"><DateTime>2026-09-01T12:00:00+09:00</DateTime><Name>1時間後</Name></TimeDefine>
<TimeDefine timeId="3"><DateTime>2026-09-01T13:00:00+09:00</DateTime><Name>2時間後</Name></TimeDefine>
<TimeDefine timeId="4"><DateTime>2026-09-01T14:00:00+09:00</DateTime><Name>3時間後</Name></TimeDefine>
</TimeDefines>
<Item><Kind><Property><WaterLevelPart><eb:WaterLevel type="水位" refID="1" condition="正常">3.1</eb:WaterLevel>
<eb:WaterLevel type="水位" refID="2" condition="正常">3.4</eb:WaterLevel>
<eb:WaterLevel type="水位" refID="3" condition="正常">3.8</eb:WaterLevel>
<eb:WaterLevel type="水位" refID="4" condition="正常">3.6</eb:WaterLevel>
</WaterLevelPart></Property></Kind><Station><Name>上橋</Name><Code type="水位観測所">99000100010047189</Code></Station></Item></TimeSeriesInfo></MeteorologicalInfos>
<OfficeInfo><Office type="水位関係"><Name>架空河川事務所</Name><URI>https://river.example/</URI></Office></OfficeInfo>
<AdditionalInfo><FloodForecastAddition><HydrometricStationPart><Area><Name>上橋</Name><Code>99000100010047189</Code><SubCityList>山口県防府市本町</SubCityList></Area><Criteria><eb:WaterLevel type="レベル１水防団待機水位" condition="有効">2.0</eb:WaterLevel><eb:WaterLevel type="レベル２氾濫注意水位" condition="有効">3.0</eb:WaterLevel><eb:WaterLevel type="レベル３避難判断水位" condition="有効">4.0</eb:WaterLevel><eb:WaterLevel type="レベル４氾濫危険水位" condition="有効">5.0</eb:WaterLevel><eb:WaterLevel type="レベル４計画高水位等" condition="有効">6.0</eb:WaterLevel></Criteria></HydrometricStationPart>

</FloodForecastAddition></AdditionalInfo></Body></Report>
